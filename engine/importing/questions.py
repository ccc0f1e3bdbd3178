"""What only the user can settle: what a name means, or a figure that a conversion needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from engine.importing.mapping import Answers
from engine.pack import numbers
from engine.pack.problems import Problem
from engine.wording.words import figure


@dataclass(frozen=True)
class Question:
    topic: str
    subject: str
    text: str
    choices: Mapping[str, str] = field(default_factory=dict)
    """Each answer and its words. With none, the answer is a number within `limits`."""
    limits: tuple[float, float] = (0, 0)
    suggestion: str = ""
    answer: str = ""
    where: Problem | None = None
    """The first cell that raised it."""

    def refusal(self, answer: str) -> str:
        """Why this can't be the answer, if it can't."""
        if self.choices:
            return "" if answer in self.choices else f"'{answer}' is not one of the answers to: {self.text}"
        value, (least, most) = number_in(answer), self.limits
        if isinstance(value, float) and least <= value <= most:
            return ""
        return f"'{answer}' is not a number from {figure(least)} to {figure(most)}"


def number_in(answer: str) -> float | str:
    return numbers.parse(answer.strip().removesuffix("%"), ".")


class Unanswered(Exception):
    """A row can't be read until a question has its answer."""


class Asker:
    """Gives the answers that there are, and keeps each question, open or not."""

    def __init__(self, answers: Answers) -> None:
        self.answers = answers
        self.questions: dict[tuple[str, str], Question] = {}
        self.where: Problem | None = None

    def ask(self, question: Question, default: str = "") -> str:
        key = question.topic, question.subject
        if key not in self.questions:
            answer = self.answers.get(key, "")
            answer = default if question.refusal(answer) else answer
            self.questions[key] = replace(question, answer=answer, where=self.where)
        if not self.questions[key].answer:
            raise Unanswered
        return self.questions[key].answer

    def number(self, topic: str, subject: str, text: str, limits: tuple[float, float]) -> float:
        return float(number_in(self.ask(Question(topic, subject, text, limits=limits))))
