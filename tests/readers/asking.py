"""Following a reader's questions."""

import pytest

import tapkit


def asked(read, *tables, **options):
    with pytest.raises(tapkit.UnansweredError) as caught:
        read(*tables, **options)
    assert not caught.value.findings, caught.value
    return caught.value.questions


def answered(read, *tables, answers, **options):
    """The problem, where one round of questions offers exactly these answers."""
    taken = {}
    for question in asked(read, *tables, **options):
        fitting = [x.keywords for x in question.answers if _pairs(x.keywords) <= _pairs(answers)]
        assert fitting, str(question)
        taken |= dict.fromkeys(_pairs(fitting[0]))
    assert taken.keys() == _pairs(answers)
    return read(*tables, **options, **answers)


def _pairs(keywords):
    inner = ((name, x.items() if isinstance(x, dict) else [x]) for name, x in keywords.items())
    return {(name, each) for name, items in inner for each in items}
