"""Pinto and Gogol (1986): the side calculations of Section IV and the appendices."""

from workbooks.source.kit import (
    FRACTION,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Template,
    above,
    at_least,
    decimals,
    whole,
)
from workbooks.source.papers.pinto_1986_fits import FACTOR


def add_illustrations(book: Template) -> None:
    sheet = book.sheet("Illustrations", subtitle="The paper's side calculations. Nothing here enters the results.")
    sheet.table(
        "Commercial auto",
        7,
        [
            Labels("auto_retention", "Retention", WHOLE, [0, 10000, 25000, 50000, 100000, 250000, 500000]),
            Calc(
                "auto_cumulative",
                "Cumulative",
                FACTOR,
                "PRODUCT({auto_factors[0,0:]})",
                width=2,
                headers=["21-57", "33-57"],
            ),
            Input(
                "auto_factors", "Age to age", FACTOR, above(0), width=3, headers=["21-33", "33-45", "45-57"], keep=True
            ),
        ],
    )
    sheet.lines(
        "Section IV. A Pareto shape that falls with age",
        3,
        [Input("pareto_example", "Given", decimals(2), at_least(0), keep=True)],
        header=["Factor at the base", "Multiple of the base", "Fall in the shape"],
    )
    pareto = "{pareto_example[$1]}*{pareto_example[$2]}^{pareto_example[$3]}"
    sheet.fields("The higher retention", [Calc("pareto_example_factor", "Its factor", decimals(2), pareto)])
    shape, share = "{alae_example[0,$1]}", "{alae_example[0,$2]}"
    sheet.table(
        "Appendix A. Leaving out claims that only ALAE takes over",
        2,
        [
            Labels("alae_age", "Age", TEXT, ["First report", "Ultimate"]),
            Calc(
                "alae_captured",
                "Share of the excess kept",
                FACTOR,
                f"({shape}+{share}-{shape}*{share})*{share}^({shape}-1)",
                total="{alae_captured[$2]}/{alae_captured[$1]}",
            ),
            Input(
                "alae_example",
                "Given",
                decimals(2),
                above(0),
                width=2,
                headers=["Pareto shape", "Loss share"],
                keep=True,
            ),
        ],
        total_label="Ratio",
    )
    book.define("alae_share_captured", "alae_captured", "alae_captured_total")
    _policy_limits(book)


def _policy_limits(book: Template) -> None:
    sheet = book.sheet("Policy limits", "The effect of policy limits", "Appendix B. Nothing here enters the results.")
    ages, rounded = ["First age", "Ultimate"], "ROUND({},limits_example_decimals)".format
    sheet.fields(
        "A Pareto tail",
        [
            Input("limits_example_base", "Start of the tail", WHOLE, above(0), value=10000, keep=True),
            Input("limits_example_decimals", "Places that the paper keeps", PLAIN, whole(3, 15), keep=True),
        ],
    )
    sheet.lines(
        "Its shape", 2, [Input("limits_example_shapes", "Shape", decimals(2), above(1), keep=True)], header=ages
    )
    excess = rounded("({limits_example_points}/limits_example_base)^(1-{limits_example_shapes})")
    sheet.table(
        "The retention, then three policy limits",
        4,
        [
            Input("limits_example_points", "Amount", WHOLE, above(0), keep=True),
            Calc("limits_excess_shares", "Share of the tail above it", FACTOR, excess, width=2, headers=ages),
        ],
    )
    reach = "SUM({limits_example_mix[0:]})"
    sheet.table(
        "The layer that ends at each limit",
        3,
        [
            Input("limits_example_mix", "Share of policies with that limit", decimals(2), FRACTION, keep=True),
            Calc(
                "limits_layers",
                "Unlimited",
                FACTOR,
                "{limits_excess_shares}-{limits_excess_shares[1,0]}",
                width=2,
                headers=ages,
            ),
            Calc("limits_mixed", "With the mix", FACTOR, rounded(f"{{limits_layers}}*{reach}"), width=2, headers=ages),
        ],
    )

    def growth(name: str, rows: str) -> str:
        return f"SUM({{{name}[{rows},$2]}})/SUM({{{name}[{rows},$1]}})"

    sheet.table(
        "Development, as a multiple of the whole tail's",
        2,
        [
            Calc("limits_retention", "Above", WHOLE, "{limits_example_points}"),
            Calc("limits_unlimited", "Unlimited", FACTOR, "{limits_excess_shares[0,$2]}/{limits_excess_shares[0,$1]}"),
            Calc("limits_with_mix", "With the mix", FACTOR, growth("limits_mixed", "0:")),
            Calc("limits_at_second", "All at the second limit", FACTOR, growth("limits_layers", "0:$2")),
            Calc("limits_at_third", "All at the third limit", FACTOR, growth("limits_layers", "0:")),
        ],
    )
    book.define("limits_relative_development", "limits_unlimited", "limits_at_third")
