"""The scatter plots of the template for Mahler (1997): simulated risks, one period against the next."""

from itertools import count
from typing import NamedTuple

from workbooks.source.kit import PLAIN, WHOLE, Calc, Labels, Template, decimals, line, percent, points

TYPES, PORTFOLIOS, RISKS = 8, 3, 100
NUMBERS = range(1, PORTFOLIOS + 1)
SHARE = percent(1)


class Plot(NamedTuple):
    """`name` has the columns `prior_<name>` and `next_<name>`. `credibility` and `mean` are formulas."""

    name: str
    exhibits: str
    subject: str
    credibility: str
    mean: str


def _of_claims(name: str, exhibits: str, subject: str, portfolio: int, period: str = "one_year") -> Plot:
    return Plot(name, exhibits, subject, f"{{{period}[${portfolio}]}}", f"{{portfolio_mean[${portfolio}]}}")


def _of_losses(name: str, exhibits: str, average_claim: str) -> Plot:
    credibility, frequency = (f"INDEX({item},simulated_portfolio)" for item in (f"{name}_losses", "portfolio_mean"))
    return Plot(name, exhibits, f"{name.title()} losses", credibility, f"{frequency}*{average_claim}")


PLOTS = [
    _of_claims("claims_1", "Exhibits 1 and 2", "Claims, portfolio 1", 1),
    _of_claims("longer", "Exhibit 3", "The same, longer period", 1, "longer_period"),
    _of_claims("claims_2", "Exhibits 4 and 5", "Claims, portfolio 2", 2),
    _of_claims("claims_3", "Exhibits 6 and 7", "Claims, portfolio 3", 3),
    _of_losses("unlimited", "Exhibits 8 and 9", "DIST_MEAN(severity)"),
    _of_losses("capped", "Exhibit 10", "DIST_LEV(claim_cap,severity)"),
]


def add_simulation(book: Template) -> None:
    _scatter(book)
    _draws(book)
    _workings(book)


def _scatter(book: Template) -> None:
    subtitle = f"Each point is one of {RISKS} simulated risks. The line is the estimate, and its slope is Z."
    sheet = book.sheet("Scatter", "Past experience against next year's", subtitle)
    slope = 'IF(MAX(prior_{0})=MIN(prior_{0}),"",SLOPE(next_{0},prior_{0}))'.format
    sheet.lines(
        "The slope of next year on the past",
        2,
        [Calc(f"slope_{p.name}", p.subject, SHARE, slope(p.name), first=p.credibility) for p in PLOTS],
        header=["Theory, Z", "These draws"],
    )
    for plot in PLOTS:
        name, unit = plot.name, "Losses" if "losses" in plot.subject else "Claims"
        series = [points(f"next_{name}", "A simulated risk"), line(f"line_y_{name}", "Estimate", x=f"line_x_{name}")]
        title = f"After {plot.exhibits}. {plot.subject}"
        sheet.chart(title, f"prior_{name}", series, f"{unit} a year in the past", f"{unit} next year")


def _draws(book: Template) -> None:
    streams = count()

    def drawn(name: str, label: str, note: str, dist: str, format: str = WHOLE, over: str = "") -> Calc:
        uniform = f'DIST_SAMPLE("uniform(low=0, high=1)",ROWS(risk_number),100*seed+{next(streams)})'
        return Calc(name, label, format, f"DIST_QUANTILE({uniform},{dist}){over}", note=note, spill=True)

    def two_years(name: str, note: str, dist: str) -> list[Calc]:
        return [drawn(f"prior_{name}", "Past year", note, dist), drawn(f"next_{name}", "Next year", note, dist)]

    def portfolio(number: int) -> list[Calc]:
        mean = f"INDEX(type_frequencies,SUMPRODUCT(--(type_start_{number}<({{i}}-1/2)/ROWS(risk_number))))"
        note = f"portfolio {number}"
        true_mean = Calc(f"risk_mean_{number}", "True mean", decimals(2), mean, note=note)
        return [true_mean, *two_years(f"claims_{number}", note, f'DIST("poisson",{true_mean.name})')]

    longer = 'DIST("poisson",longer_period_years*risk_mean_1)'
    subtitle = "Poisson claim counts, for risks in each portfolio's proportions."
    book.sheet("Drawn claims", "Simulated claim counts", subtitle).table(
        "Claims a year",
        RISKS,
        [
            Labels("risk_number", "Risk", PLAIN, range(1, RISKS + 1)),
            *(column for number in NUMBERS for column in portfolio(number)),
            drawn("prior_longer", "Longer period", "portfolio 1", longer, decimals(2), "/longer_period_years"),
        ],
    )
    book.define("next_longer", "next_claims_1")
    total = 'DIST_COMPOUND(DIST("poisson",risk_mean),{})'.format
    means = ",".join(f"{{risk_mean_{number}}}" for number in NUMBERS)
    subtitle = "For the portfolio chosen on Inputs. Each column is a draw of its own from a year's total losses."
    book.sheet("Drawn losses", "Simulated losses", subtitle).table(
        "Losses a year",
        RISKS,
        [
            Labels("loss_risk", "Risk", PLAIN, range(1, RISKS + 1)),
            Calc("risk_mean", "True mean", decimals(2), f"CHOOSE(simulated_portfolio,{means})", note="claims"),
            *two_years("unlimited", "unlimited", total("severity")),
            *two_years("capped", "capped", total("DIST_LAYER(severity,claim_cap)")),
        ],
    )


def _workings(book: Template) -> None:
    def start(number: int) -> Calc:
        counts = f"{{portfolio_counts[${number},:]}}"
        before = f'SUMIF(type_number,"<"&{{type_number}},{counts})/SUM({counts})'
        return Calc(f"type_start_{number}", f"Portfolio {number}", SHARE, before)

    def ends(plot: Plot) -> list[Calc]:
        name, unit = plot.name, WHOLE if "losses" in plot.subject else decimals(2)
        estimate = f"{plot.credibility}*{{line_x_{name}}}+(1-{plot.credibility})*{plot.mean}"
        return [
            Calc(f"line_x_{name}", f"{plot.subject}: past", unit, f"MAX(prior_{name})", first=f"MIN(prior_{name})"),
            Calc(f"line_y_{name}", "Its estimate", unit, estimate),
        ]

    sheet = book.sheet("Workings", "Workings for the scatter plots")
    sheet.lines(
        "The share of risks that come before each type",
        TYPES,
        [Labels("type_number", "Type", PLAIN, range(1, TYPES + 1)), *map(start, NUMBERS)],
        key="type_frequencies",
    )
    sheet.lines("The ends of each line", 2, [end for plot in PLOTS for end in ends(plot)], header=["Low", "High"])
