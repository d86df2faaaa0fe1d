"""Turns the stored results into the tables and the plot of the performance page."""
from pathlib import Path

import markup
import plots
import tables
from harness import CORPORA, Figures
from rows import Row, Value, figure
from tables import BUILD, LUCENE_BUILD, LUCENE_QUERY, QUERY, TABLES

Results = dict[str, Figures]
NOT_MEASURED = "Not measured."
ENGINES = ("Pairdex", "Lucene", "FTS5", "CRoaring")
PANELS = {
    "Index size, MB": [figure(f"{name}/total_bytes", tables.MB)
                       for name in (BUILD, LUCENE_BUILD, "fts5")],
    "List blocks a query": [figure(f"{name}/posting_blocks") for name in (QUERY, LUCENE_QUERY)],
    "Build time, s": [figure(f"{name}/seconds") for name in (BUILD, LUCENE_BUILD, "fts5")],
    "Warm AND query, µs (log scale)": [figure(f"{name}/micros")
                                       for name in (QUERY, LUCENE_QUERY, "fts5", "roaring")],
}


def measured(rows: list[Row], results: Results) -> list[str]:
    return [name for name in (*CORPORA, "vaswani")
            if any(row.of(results.get(name, {})) is not None for row in rows)]


def table(rows: list[Row], results: Results) -> str:
    """A column for each corpus that was measured."""
    names = measured(rows, results)
    cells = [[row.label, *(row.text(results[name]) for name in names)] for row in rows]
    return markup.table(["", *names], cells) if names else NOT_MEASURED


def sizing(results: Results) -> str:
    """The stream's figures, scaled in proportion to the text."""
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
         *([label, *(significant(stream[key] / unit * size / sizes[0]) for size in sizes)]
           for label, key, unit in rows)])


def significant(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.{2 if value < 10 else 3}g}"


def setting(results: Results) -> str:
    if "machine" not in results:
        return NOT_MEASURED
    return "Measured on {date} with {pairdex} on {hardware}. The peers: {peers}.".format(
        **results["machine"])


def plot(results: Results) -> str:
    def bars(axes: plots.Axes, values: list[Value]) -> None:
        width = 0.88 / len(values)
        for place, value in enumerate(values):
            found = {column + (place + 0.5) * width - 0.44: height
                     for column, name in enumerate(names)
                     if (height := Row("", value).of(results[name])) is not None}
            drawn = axes.bar(list(found), list(found.values()), width * 0.94,
                             color=plots.COLOURS[place], label=ENGINES[place])
            axes.bar_label(drawn, list(map(significant, found.values())), fontsize=8, padding=1)

    names = measured(TABLES["corpora"], results)
    drawing, panels = plots.panels(2, 2, 6.4)
    for axes, (title, values) in zip(panels, PANELS.items()):
        bars(axes, values)
        axes.set_xticks(range(len(names)), names)
        axes.set(ylabel=title, yscale="log" if "log" in title else "linear")
        axes.margins(y=0.1)
    panels[0].legend(*panels[-1].get_legend_handles_labels(), loc="lower left",
                     bbox_to_anchor=(0, 1), ncols=len(ENGINES))
    return plots.svg(drawing)


def summary(results: Results) -> str:
    return table(TABLES["summary"], results)


def rewrite(page: Path, results: Results) -> None:
    parts = {name: table(rows, results) for name, rows in TABLES.items()}
    if measured([tables.QUERY_SPEED], results):
        page.with_suffix(".svg").write_text(plot(results))
        parts["summary"] += (f"\n\n![Size, blocks, build time and query time of each engine]"
                             f"({page.stem}.svg)")
    markup.rewrite(page, {**parts, "machine": setting(results), "sizing": sizing(results)})
