from tapkit.testing import check_direction


def test_it_keeps_the_contract():
    check_direction("heavy-ball")
