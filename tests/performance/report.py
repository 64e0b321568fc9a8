"""Turns the benchmark's results into Markdown tables and plots."""

import math
import statistics
from dataclasses import dataclass
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from catalogue import PARTS, PEERS, PROBLEMS, SUTURE, Peer, Variant
from launcher import Record

COMPLIANCE_TOLERANCE = 1e-6
COLOURS = {True: ("#1f5fa8", "#8fb8e3"), False: ("#6b7280", "#c4c9d1")}


@dataclass
class Row:
    name: str
    title: str
    is_suture: bool
    has_own_element: bool
    status: str
    record: Record

    @property
    def seconds(self) -> float:
        return self.record["setup"] + self.record["solve"] if self.status == "solved" else math.inf


def rows_of(records: dict[str, Record]) -> list[Row]:
    """Suture first, and then its peers from the fastest. Answers must agree with the first."""
    rows = []
    reference = None
    for name in filter(records.__contains__, [*SUTURE, *PEERS]):
        record = records[name]
        status = record["status"]
        entrant: Variant | Peer = SUTURE[name] if name in SUTURE else PEERS[name]
        if status == "solved" and not entrant.has_own_element:
            reference = record["compliance"] if reference is None else reference
            if not math.isclose(record["compliance"], reference, rel_tol=COMPLIANCE_TOLERANCE):
                status = f"another answer: compliance {record['compliance']:.9g}"
        elif status != "solved" and "residual" in record:
            status += f": residual {record['residual'] or math.nan:.1e}"
        edge = PEERS[name].edge if name in PEERS else None
        rows.append(Row(name, entrant.title + (f", {edge**3} ranks" if edge else ""),
                        name in SUTURE and name != "direct", entrant.has_own_element, status,
                        record))
    return sorted(rows, key=lambda row: 0 if row.is_suture else row.seconds)


def best_peer(rows: list[Row]) -> Row | None:
    return next((row for row in rows
                 if not (row.is_suture or row.has_own_element) and row.status == "solved"), None)


def speed(row: Row, best: Row | None) -> str:
    return f"{best.seconds / row.seconds:.2f}" if best and row.status == "solved" else ""


def timing(row: Row) -> str:
    return f"{row.seconds:.2f}" if row.status == "solved" else row.status


def table(header: list[str], lines: list[list[str]]) -> str:
    return "\n".join("| " + " | ".join(line + [""] * (len(header) - len(line))) + " |"
                     for line in [header, ["---"] * len(header), *lines])


def overview(problems: dict[str, list[Row]]) -> str:
    lines = []
    for title, rows in problems.items():
        best = best_peer(rows)
        if rows[0].name == "suture":
            unknowns = rows[0].record.get("unknowns")
            times = {row.name: timing(row) for row in rows}
            lines.append([title, f"{unknowns:,}" if unknowns else "",
                          *(times.get(name, "") for name in ("suture", "suture-fetidp", "direct")),
                          *([best.title, timing(best), speed(rows[0], best)] if best else [])])
    return table(["Problem", "Unknowns", "Suture (s)", "FETI-DP (s)", "MUMPS (s)", "Best peer",
                  "Its time (s)", "Speed over it"], lines)


def means(problems: dict[str, list[Row]]) -> str:
    """Each solver's time and memory over Suture's, as geometric means over the parts."""
    pairs: dict[str, list[tuple[Row, Row]]] = {}
    for rows in filter(None, (problems.get(part.title) for part in PARTS)):
        for row in rows[1:]:
            if rows[0].name == "suture" and rows[0].status == row.status == "solved":
                pairs.setdefault(row.title, []).append((row, rows[0]))
    mean = statistics.geometric_mean
    return table(["Solver", "Parts", "Time over Suture's", "Memory over Suture's"], [
        [title, str(len(both)), f"{mean(a.seconds / b.seconds for a, b in both):.2f}",
         f"{mean(a.record['memory_mb'] / b.record['memory_mb'] for a, b in both):.2f}"]
        for title, both in pairs.items()])


def details(rows: list[Row]) -> str:
    # The peers neither mesh nor assemble nor write, so they are charged what Suture takes for that.
    rest = next((row.record["total"] - row.seconds for row in rows
                 if row.is_suture and row.status == "solved"), None)
    lines = []
    for row in rows:
        record = row.record
        if row.status != "solved":
            lines.append([row.title, row.status])
            continue
        whole = record.get("total", None if rest is None else row.seconds + rest)
        lines.append([row.title, timing(row), f"{record['setup']:.2f}", f"{record['solve']:.2f}",
                      "" if whole is None else f"{whole:.2f}", f"{record['memory_mb']:,.0f}",
                      str(record["iterations"] or ""), f"{record['residual']:.1e}",
                      speed(row, best_peer(rows))])
    return table(["Solver", "Set-up + solve (s)", "Set-up", "Solve", "Whole run", "Memory (MB)",
                  "Iterations", "Residual", "Speed over best peer"], lines)


def machine_text(machine: Record) -> str:
    return (f"{machine['processor']}, cores used: {machine['cores']}. Together they reach "
            f"{machine['dgemm_gflops']:.0f} GFLOP/s in dgemm, read memory at "
            f"{machine['read_gb_per_second']:.1f} GB/s, and update it at "
            f"{machine['update_gb_per_second']:.1f} GB/s.")


def draw_bars(axes: Axes, rows: list[Row], parts: dict[str, str], unit: str) -> None:
    for place, row in enumerate(rows):
        end = 0.0
        if row.status == "solved":
            for (key, label), colour in zip(parts.items(), COLOURS[row.is_suture]):
                axes.barh(place, row.record[key], left=end, color=colour,
                          label=label if place == 0 else None)
                end += row.record[key]
        text = f"{end:,.{0 if end >= 100 else 1}f} {unit}" if end else row.status
        axes.annotate(text, (end, place), (4, 0), textcoords="offset points", va="center")
    axes.set_yticks(range(len(rows)), [row.title for row in rows])
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.set_xlim(0, 1.15 * axes.get_xlim()[1])
    axes.set_xticks([])
    axes.spines[["top", "right", "bottom"]].set_visible(False)


def plot(problems: dict[str, list[Row]], parts: dict[str, str], unit: str, path: Path) -> None:
    heights = [len(rows) for rows in problems.values()]
    figure = Figure(figsize=(8, 0.24 * sum(heights) + 0.45 * len(heights) + 0.3),
                    layout="constrained")
    panels = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    for axes, (title, rows) in zip(panels, problems.items()):
        draw_bars(axes, rows, parts, unit)
        axes.set_title(title, loc="left", fontweight="bold", fontsize="medium")
    figure.legend(*panels[0].get_legend_handles_labels(), ncols=2, frameon=False)
    figure.savefig(path, dpi=100)


def write_report(results: Record, folder: Path) -> str:
    """Returns the Markdown."""
    problems = {problem.title: rows_of(results["problems"][name])
                for name, problem in PROBLEMS.items() if name in results["problems"]}
    sections = [machine_text(results["machine"]), overview(problems), means(problems)]
    for title, rows in problems.items():
        sections += [f"### {title}", details(rows)]
    text = "\n\n".join(sections) + "\n"
    (folder / "tables.md").write_text(text)
    if problems:
        plot(problems, {"setup": "set-up", "solve": "solve"}, "s", folder / "performance-time.png")
        plot(problems, {"memory_mb": "peak memory"}, "MB", folder / "performance-memory.png")
    return text
