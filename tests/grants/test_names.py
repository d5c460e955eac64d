import pytest

from grants.names import fold, id_key, name_key


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("  Élodie  O’Neill", "elodie oneill"),
        ("E\u0301lodie O´Neill", "elodie oneill"),
        ("Łukasz Søren Đặng Işık Œuvray Strauß", "lukasz soren dang isik oeuvray strauss"),
        ("Jean-Luc\u00a0ＭＯＲＥＬ", "jean luc morel"),
        ("Иван", "ivan"),
        ("’ — …\0", ""),
    ],
)
def test_folding(text, key):
    assert fold(text) == key


def test_the_order_of_a_name_does_not_count():
    assert name_key("MOREL, Lea") == name_key("Léa Morel") != name_key("Léo Morel")


def test_the_form_of_an_id_does_not_count():
    assert {id_key(text) for text in ("0014220", "14220", "14 220", "14,220", "14220.0")} == {
        "14220"
    }
    assert id_key("PhD-007") == id_key("phd7") != id_key("phd70")
    assert id_key("1-12") != id_key("11-2")
