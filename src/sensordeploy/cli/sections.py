"""Help that lists a command's many flags under headings."""

from collections.abc import Collection, Mapping

import click

FLAG_COLUMN_WIDTH = 26


def sectioned(sections: Mapping[str, Collection[str]], rest: str) -> type[click.Command]:
    """Return a command class whose help groups its flags.

    `sections` lists the parameters' names under each heading. All others come under the heading `rest`.
    """

    def heading_of(option: click.Option) -> str:
        return next((heading for heading, names in sections.items() if option.name in names), rest)

    class Sectioned(click.Command):
        def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
            rows_under: dict[str, list[tuple[str, str]]] = {heading: [] for heading in (*sections, rest)}
            for parameter in self.get_params(ctx):
                if isinstance(parameter, click.Option) and (row := parameter.get_help_record(ctx)):
                    rows_under[heading_of(parameter)].append(row)
            for heading, rows in rows_under.items():
                if rows:
                    with formatter.section(heading):
                        formatter.write_dl(rows, col_max=FLAG_COLUMN_WIDTH)

    return Sectioned
