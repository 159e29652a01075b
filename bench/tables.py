"""Markdown tables of figures."""

from dataclasses import dataclass, field


@dataclass
class Table:
    headings: list[str]
    rows: list[list[str]] = field(default_factory=list)

    def show(self) -> None:
        if self.rows:
            for row in [self.headings, ["---"] * len(self.headings), *self.rows]:
                print("|", " | ".join(row), "|")
            print(flush=True)


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
