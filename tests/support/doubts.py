"""Reading small tables, with the questions that they raise and the answers that settle them."""

import io

import pandas as pd

from reddframe.engine import options
from reddframe.feedback import Feedback, listening
from reddframe.records.reader import read_tables
from reddframe.records.redds.field_records import field_records
from reddframe.records.tables.preferences import Reading
from support.reading import SCHEMAS


def table(text):
    """Make a table of text cells from rows that are parted by "|"."""
    return pd.read_csv(io.StringIO(text.replace("|", "\n")), dtype=object, keep_default_na=False)


class Run:
    """What a reading gives: `tables`, `redds` if there are any, `warnings`, `notes`, and `questions` by key."""

    def __init__(self, schemas=None, **arguments):
        self.schemas, self.arguments = schemas, dict(arguments)
        schemas = {**SCHEMAS, **(schemas or {})}
        answers = arguments.pop("answers", {})
        given = {own.name: own.parse(arguments.pop(own.name)) for own in options.READING if own.name in arguments}
        with listening(Feedback(answers=answers)) as heard:
            sources = {role: (source, "", schemas[role]) for role, source in arguments.items()}
            self.tables = read_tables(sources, Reading(**given))
            if "redds" in self.tables:
                self.redds = field_records(self.tables["redds"]).redds
        self.warnings, self.notes = heard.warnings, "\n".join(heard.notes)
        self.questions = {question.key: question for question in heard.questions}

    def answer(self, key, choice=0):
        """Read again with an answer to a question, and check that this settles it."""
        question, arguments = self.questions[key], dict(self.arguments)
        for name, entries in question.settings(question.answers[choice]).items():
            arguments[name] = {**arguments.get(name, {}), **entries}
        again = Run(self.schemas, **arguments)
        assert key not in again.questions
        return again
