from tapkit.reports.content.text import TextTable
from tapkit.reports.publication.markup import to_latex, to_markdown

TABLE = TextTable("Title", ("Gap", r"a_b|\x&<i>"), [("[1]", "2%")])


def test_markdown_keeps_names_as_text():
    assert r"| Gap | a\_b\|\\x\&\<i\> |" in to_markdown(TABLE)


def test_latex_keeps_names_as_text():
    latex = to_latex(TABLE)
    assert r"a\_b\textbar{}\textbackslash{}x\&\textless{}i\textgreater{}" in latex
    assert r"{[}1{]} & 2\% \\" in latex
