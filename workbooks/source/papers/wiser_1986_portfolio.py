"""Wiser (1986): a portfolio's losses under three programs, and the figures."""

from collections.abc import Callable

from workbooks.source.kit import WHOLE, Calc, Labels, Template, decimals, line, percent
from workbooks.source.papers.wiser_1986_exhibits import CHANCE, RATIO, ROOM, treaty_of

PROGRAMS = ["Gross", "Mixed", "Excess only"]
CLAIM_POINTS = 40


def _total(program: int) -> str:
    """A program's aggregate loss. A net claim's text is too long to show, so it stays inside the formula."""
    net = f"TREATY_NET_SEVERITY(exhibit_2_claim,{{}},{treaty_of(1)})"
    claim = ["exhibit_2_claim", net.replace("{}", "exhibit_2_share"), net.replace("{}", "0")][program - 1]
    return f"DIST_COMPOUND(portfolio_claim_count,{claim})"


def _by_program(name: str, format: str, formula: Callable[[int], str]) -> list[Calc]:
    return [Calc(f"{name}_{k}", label, format, formula(k), spill=True) for k, label in enumerate(PROGRAMS, 1)]


def add_portfolio(book: Template) -> None:
    def across(name: str, label: str, format: str, formula: Callable[[int], str]) -> Calc:
        return Calc(name, label, format, formula(2), first=formula(1), last=formula(3))

    def scaled(name: str, label: str, *rows: str) -> Calc:
        sources = {1: (1, 1), 2: (2, 4), 3: (1, 4)}

        def formula(program: int) -> str:
            exhibit, column = sources[program]
            return "policy_count*({})".format("+".join(f"{{exhibit_{exhibit}_{row}[${column}]}}" for row in rows))

        return across(name, label, WHOLE, formula)

    sheet = book.sheet("Portfolio", "A portfolio of the first risk", "Net results under three programs.")
    sheet.fields(
        "Claims",
        [Calc("portfolio_claim_count", "Expected claims", decimals(1), "policy_count*{exhibit_2_frequency[$1]}")],
    )
    sheet.lines(
        "A year's results",
        3,
        [
            scaled("mean_losses", "Mean losses", "losses"),
            scaled("net_premium", "Premium", "premium"),
            scaled("net_expenses", "Expenses", "commission", "expenses"),
            scaled("expected_profit", "Expected profit", "profit"),
            across("loss_sd", "Standard deviation of losses", WHOLE, lambda k: f"DIST_SD({_total(k)})"),
            Calc("portfolio_cv", "Coefficient of variation", decimals(3), "{loss_sd}/{mean_losses}"),
            across(
                "tail_losses",
                "Losses at the tail probability",
                WHOLE,
                lambda k: f"DIST_QUANTILE(1-tail_probability,{_total(k)})",
            ),
            Calc("tail_multiple", "As a multiple of the mean", RATIO, "{tail_losses}/{mean_losses}"),
        ],
        header=PROGRAMS,
    )
    book.define("portfolio_results", "mean_losses", "expected_profit")
    book.check(
        "Inputs: the first risk keeps some loss",
        "{excess_retention[$1]}>0",
        "Inputs: the portfolio needs an excess retention above 0 on the first risk",
    )
    result, kept = "{net_premium}-{net_expenses}-{tail_losses}", "(1-alternative_share_ceded)"
    sheet.lines(
        "Three ways to limit a bad year",
        3,
        [
            Calc(
                "tail_underwriting_result", "Result at the tail probability", WHOLE, result, first=f"{kept}*({result})"
            ),
            Calc(
                "alternative_profit", "Expected profit", WHOLE, "{expected_profit}", first=f"{kept}*{{expected_profit}}"
            ),
        ],
        header=["Quota share", *PROGRAMS[1:]],
    )
    sheet.table(
        "Chance that losses exceed a multiple of their mean",
        ROOM,
        [
            Calc("multiple", "Multiple", percent(0), "{multiples_of_mean}"),
            *_by_program(
                "tail", CHANCE, lambda k: f'DIST_SF(IF(multiple="","",multiple*{{mean_losses[${k}]}}),{_total(k)})'
            ),
        ],
        key="multiples_of_mean",
    )
    book.define("tail_probabilities", "tail_1", "tail_3")


def add_figures(book: Template) -> None:
    charts = book.sheet("Figures", subtitle="Figures 1 to 10 of the paper. The points are on Curves.")
    sheet = book.sheet("Curves", "The points of the figures", "The points are spaced by the gross program's spread.")
    deviations = [quarters / 4 for quarters in range(-16, 15)]

    def block(name: str, label: str, format: str, formula: str) -> Calc:
        return Calc(name, label, format, formula, width=3, headers=PROGRAMS)

    slope = "({beyond[-1,0]}-{beyond[1,0]})/({level[i+1]}-{level[i-1]})"
    losses = "{level[i]}*{mean_losses[j]}"
    sheet.table(
        "The chance of larger losses, and their density",
        len(deviations),
        [
            Labels("deviations", "Deviations of the log", decimals(2), deviations),
            Calc("level", "Multiple of mean", percent(0), "EXP({deviations}*SQRT(LN(1+{portfolio_cv[$1]}^2)))"),
            *_by_program("beyond", CHANCE, lambda k: f"DIST_SF(level*{{mean_losses[${k}]}},{_total(k)})"),
            Calc("density", "Density", decimals(3), slope, width=3, headers=PROGRAMS, first='""', last='""'),
        ],
    )
    book.define("beyond", "beyond_1", "beyond_3")
    sheet.table(
        "The results that those losses give",
        len(deviations),
        [
            Calc("result_level", "Multiple of mean", percent(0), "{level}"),
            block("combined", "Combined ratio", RATIO, f"({losses}+{{net_expenses[j]}})/{{net_premium[j]}}"),
            block("result", "Underwriting result", WHOLE, f"{{net_premium[j]}}-{{net_expenses[j]}}-{losses}"),
        ],
    )
    sheet.table(
        "One claim of the first risk",
        CLAIM_POINTS,
        [
            Calc("size", "Amount", WHOLE, "{policy_limit[$1]}*{i}/ROWS(size)"),
            Calc("gross_beyond", "Gross claim is larger", CHANCE, "DIST_SF(size,exhibit_2_claim)", spill=True),
            Calc(
                "kept_beyond",
                "Part kept is larger",
                CHANCE,
                "DIST_SF(size/(1-exhibit_2_share),exhibit_2_claim)",
                spill=True,
            ),
        ],
    )

    claim = [line("gross_beyond", "Before the cession"), line("kept_beyond", "After it")]
    title = "Figures 1 and 2. The claim that the treaty sees"
    charts.chart(title, "size", claim, "Amount", "Chance of a larger claim", y_format="0%")
    densities = [line(f"density[:,${k}]", label) for k, label in enumerate(PROGRAMS, 1)]
    charts.chart("Figures 3 to 8. The density of losses", "level", densities, "Losses over their mean", "Density")
    tails = {
        "Figures 3 to 8. The tail of losses": ("level", "Losses over their mean"),
        "Figure 9. The combined ratio": ("combined[:,${}]", "Combined ratio"),
        "Figure 10. The underwriting result": ("result[:,${}]", "Underwriting result"),
    }
    for title, (x, x_title) in tails.items():
        series = [line(f"beyond_{k}", label, x.format(k)) for k, label in enumerate(PROGRAMS, 1)]
        charts.chart(title, x.format(1), series, x_title, "Chance of a worse year", y_format="0%", y_max=1)
