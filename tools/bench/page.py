"""Turns the stored results into the tables and the plot of the performance page and README."""
import textwrap
from pathlib import Path

import markup
import plots
import standings
from harness import CORPORA
from markup import significant
from standings import ENGINES, MEASURES, Grid, Results
from tables import OTHER_COLUMNS, TABLES
from workloads import ON_EACH_CORPUS

NOT_MEASURED = "Not measured."
SUMMARY_CAPTION = """\
Beside Lucene 10, Tantivy and PISA. Each figure is the best peer's time or size divided by
Pairdex's, with that peer's name: above 1 Pairdex is ahead, and below 1 it loses. gcide is a
dictionary; the other corpora are Linux sources as files, as passages, and in many versions."""


def table(title: str, results: Results) -> str:
    """A table of TABLES, with a column for each corpus that was measured."""
    rows = TABLES[title]
    names = [name for name in OTHER_COLUMNS.get(title, CORPORA)
             if any(row.of(results.get(name, {})) is not None for row in rows)]
    cells = [[row.label, *(row.text(results[name]) for name in names)] for row in rows]
    return markup.table(["", *names], cells) if names else NOT_MEASURED


def sizing(results: Results) -> str:
    """The stream's figures, scaled in proportion to the text."""
    def scaled(value: float) -> str:
        return significant(value) if value >= 1 else f"{value:.2g}"

    stream = next((figures["stream"] for figures in results.values() if "stream" in figures), None)
    if stream is None:
        return NOT_MEASURED
    rows = (("Index, GB", "total_bytes", 1e9), ("Temporary space, GB", "peak_temp_bytes", 1e9),
            ("Build, hours of two cores", "seconds", 3600),
            ("Resident when searching, GB", "least_resident_bytes", 1e9))
    sizes = (stream["input_bytes"], 1e12, 1e14)
    return markup.table(
        ["", f"{sizes[0] / 1e9:.0f} GB, measured", "1 TB, extrapolated", "100 TB, extrapolated"],
        [["Memory of each building process, MiB", *[f"{stream['rss_bytes'] / 2**20:.0f}"] * 3],
         *([label, *(scaled(stream[key] / unit * size / sizes[0]) for size in sizes)]
           for label, key, unit in rows)])


def setting(results: Results) -> str:
    if "machine" not in results:
        return NOT_MEASURED
    text = "Measured on {date} on {hardware}. The peers: {peers}."
    return textwrap.fill(text.format(**results["machine"]), 100)


def plot(results: Results) -> str:
    """A panel for each corpus, with a dot for each engine's time in each warm workload."""
    cases = [workload.label for workload in ON_EACH_CORPUS]
    cells = [cell for cell in standings.standings(MEASURES["warm"], results) if cell.case in cases]
    drawing, panels = plots.panels(1, len(CORPORA), 3.8, sharex=True, sharey=True)
    for axes, corpus in zip(panels, CORPORA):
        for name, colour, marker in zip(ENGINES.values(), plots.COLOURS, "osD^"):
            found = {cases.index(cell.case): micros for cell in cells if cell.corpus == corpus
                     if (micros := {"Pairdex": cell.ours, **cell.peers}.get(name))}
            axes.plot(list(found.values()), list(found), marker, color=colour, label=name,
                      fillstyle="full" if name == "Pairdex" else "none")
        axes.set(title=corpus, xscale="log", xlabel="µs a query", ylim=(len(cases) - 0.5, -0.5))
        axes.set_yticks(range(len(cases)), cases)
        axes.grid(alpha=0.3)
    panels[-1].legend(loc="upper left", bbox_to_anchor=(1, 1))
    return plots.svg(drawing)


def markdown(grid: Grid) -> str:
    return markup.table(grid[0], grid[1:])


def losses(results: Results) -> str:
    items = [textwrap.fill(sentence, 100, initial_indent="- ", subsequent_indent="  ")
             for sentence in standings.losses(results)]
    if standings.mean_lead(standings.standings(MEASURES["warm"], results)) is None:
        return NOT_MEASURED
    return "\n".join(items) or "No peer is better in any cell of the tables below."


def rewrite(page: Path, readme: Path, results: Results) -> None:
    """A table that the results would fill less than the page does stays as it is, so that a run of
    some sections loses no figure of the others."""
    parts = {name: table(name, results) for name in TABLES}
    for name, measure in MEASURES.items():
        cells = standings.standings(measure, results)
        parts[name] = markdown(standings.detail(measure, cells)) if cells else NOT_MEASURED
    parts |= {"sizing": sizing(results), "agreement": markdown(standings.agreement(results))}
    parts = {name: part for name, part in parts.items()
             if markup.filled_cells(part) >= markup.filled_cells(markup.read_part(page, name))}
    if parts.get("warm", NOT_MEASURED) != NOT_MEASURED:
        page.with_suffix(".svg").write_text(plot(results))
        parts["warm"] = f"![Each engine's time by workload]({page.stem}.svg)\n\n{parts['warm']}"
    if parts.keys() >= MEASURES.keys():
        summary = f"{SUMMARY_CAPTION}\n\n{markdown(standings.overview(results))}"
        parts |= {"summary": summary, "machine": setting(results), "losses": losses(results)}
        markup.rewrite(readme, {"summary": summary})
    markup.rewrite(page, parts)
