"""Help that lists a command's many flags under headings."""

from collections.abc import Collection, Mapping

import click


def sectioned(sections: Mapping[str, Collection[str]], rest: str) -> type[click.Command]:
    """`sections` holds parameters' names by heading. Those that it leaves out come under `rest`."""

    class Sectioned(click.Command):
        def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
            rows: dict[str, list[tuple[str, str]]] = {heading: [] for heading in (*sections, rest)}
            for parameter in self.get_params(ctx):
                if isinstance(parameter, click.Option) and (row := parameter.get_help_record(ctx)):
                    rows[next((each for each in sections if parameter.name in sections[each]), rest)].append(
                        row
                    )
            for heading in filter(rows.get, rows):
                with formatter.section(heading):
                    formatter.write_dl(rows[heading], col_max=26)

    return Sectioned
