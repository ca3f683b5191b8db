"""`python -m benchmarks [NAME ...]`: measure speed, and print the figures."""

import click

from benchmarks import (
    archives,
    city_archive,
    commands,
    documents,
    energyplus,
    engine,
    package_search,
    plan_gap,
)


def against_energyplus() -> dict[str, float]:
    figures = energyplus.measure() | engine.audit_cpu()
    return figures | {
        "audit_speedup": 1000 * figures["energyplus_year_cpu_s"] / figures["audit_cpu_ms"]
    }


BENCHMARKS = {
    "audit": against_energyplus,
    "floor": engine.floor_solve,
    "start": commands.start_up,
    "tables": commands.tables,
    "pdfs": commands.pdfs,
    "reports": documents.measure,
    "search": package_search.measure,
    "plan": plan_gap.measure,
    "archives": archives.measure,
    "city": lambda: city_archive.measure(1000) | city_archive.measure(5000),
}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
def main(names: tuple[str, ...]) -> None:
    """Run the named benchmarks, or all of them, on an otherwise idle machine."""
    for name in names or BENCHMARKS:
        for figure, value in BENCHMARKS[name]().items():
            click.echo(f"{figure:44}{value:12.4g}")


if __name__ == "__main__":
    main()
