"""Markdown, with a verdict on each target."""
from typing import Iterable, Sequence


def figure(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    if abs(value) >= 100:
        return f"{value:,.0f}"
    return f"{value:#.3g}" if abs(value) >= 0.01 else f"{value:.2e}"


def at_least(value: float, target: float) -> str:
    return f"{target:g} or more: {'met' if value >= target else '**missed**'}"


def at_most(value: float, target: float) -> str:
    return f"{target:g} or less: {'met' if value <= target else '**missed**'}"


def table(title: str, method: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [columns, ["---"] * len(columns), *([figure(cell) for cell in row] for row in rows)]
    print(f"\n### {title}\n\n{' '.join(method.split())}\n")
    print("\n".join(f"| {' | '.join(line)} |" for line in lines), flush=True)
