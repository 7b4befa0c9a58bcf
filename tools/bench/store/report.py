"""Prints each figure as it is measured, as a row of a Markdown table."""


def heading() -> None:
    print("| Measurement | ufstore | Compared with | Ratio | Target |\n|---|--:|---|--:|---|")


def figure(what: str, ours: str, other: str = "", ratio: float | None = None) -> None:
    print(
        f"| {what} | {ours} | {other} | {'' if ratio is None else f'{ratio:.2f}'} | |", flush=True
    )


def target(
    what: str,
    ours: str,
    other: str,
    ratio: float,
    least: float | None = None,
    most: float | None = None,
) -> None:
    met = (least is None or ratio >= least) and (most is None or ratio <= most)
    goal = f"≥ {least:g}" if least is not None else f"≤ {most:g}"
    verdict = "met" if met else "**missed**"
    print(f"| {what} | {ours} | {other} | {ratio:.2f} | {goal}: {verdict} |", flush=True)


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise SystemExit(f"the benchmark is void: {otherwise}")
