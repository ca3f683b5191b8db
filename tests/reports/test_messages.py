import pickle

from babel.messages.catalog import Catalog

from reports.language import Language
from reports.messages import Message, joined, translated


def russian():
    catalogue = Catalog(locale="ru")
    catalogue.add("{area:,.1f} m²: {reason}", "{area:,.1f} м²: {reason}")
    catalogue.add('"{cell}" is no number', "«{cell}» — не число")
    return Language("ru", [catalogue])


def nested():
    error = ValueError(Message('"{cell}" is no number', cell="{1.5}"))
    return joined(["a.csv", Message("{area:,.1f} m²: {reason}", area=1234.5, reason=error)], ", ")


def test_a_message_is_its_english_text():
    assert nested() == 'a.csv, 1,234.5 m²: "{1.5}" is no number'


def test_inner_messages_and_numbers_are_translated_but_not_the_users_text():
    assert translated(nested(), russian()) == "a.csv, 1\u00a0234,5 м²: «{1.5}» — не число"


def test_a_message_survives_the_way_to_a_worker():
    assert translated(pickle.loads(pickle.dumps(nested())), russian()).endswith("не число")
