"""The scatter plots of the template for Mahler (1997): simulated risks, one period against the next."""

from itertools import count
from typing import NamedTuple

from workbooks.source.kit import PLAIN, WHOLE, Calc, Labels, Template, decimals, line, percent, points

TYPES, PORTFOLIOS, RISKS = 8, 3, 100
NUMBERS = range(1, PORTFOLIOS + 1)
SHARE = percent(1)
SEVERITIES = {"unlimited": "severity", "capped": "DIST_LAYER(severity,claim_cap)"}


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
    _of_claims("longer", "Exhibit 3", "Claims, portfolio 1, longer period", 1, "longer_period"),
    _of_claims("claims_2", "Exhibits 4 and 5", "Claims, portfolio 2", 2),
    _of_claims("claims_3", "Exhibits 6 and 7", "Claims, portfolio 3", 3),
    _of_losses("unlimited", "Exhibits 8 and 9", "DIST_MEAN(severity)"),
    _of_losses("capped", "Exhibit 10", "DIST_LEV(claim_cap,severity)"),
]


def add_simulation(book: Template) -> None:
    _scatter(book)
    _claims(book)
    _losses(book)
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


def _seed(stream: int) -> str:
    """Each column of draws has a seed of its own, so that the columns are independent."""
    return f"100*seed+{stream}"


def _type_of_risk(starts: str) -> str:
    return f"SUMPRODUCT(--({starts}<({{i}}-1/2)/ROWS(risk_number)))"


def _claims(book: Template) -> None:
    streams = count()

    def drawn(name: str, label: str, number: int, years: str = "") -> Calc:
        uniform = f'DIST_SAMPLE("uniform(low=0, high=1)",ROWS(risk_number),{_seed(next(streams))})'
        times, over = (f"*{years}", f"/{years}") if years else ("", "")
        formula = f'DIST_QUANTILE({uniform},DIST("poisson",risk_mean_{number}{times})){over}'
        return Calc(name, label, decimals(2) if years else WHOLE, formula, note=f"portfolio {number}", spill=True)

    def portfolio(number: int) -> list[Calc]:
        mean = f"INDEX(type_frequencies,{_type_of_risk(f'type_start_{number}')})"
        return [
            Calc(f"risk_mean_{number}", "True mean", decimals(2), mean, note=f"portfolio {number}"),
            drawn(f"prior_claims_{number}", "Past year", number),
            drawn(f"next_claims_{number}", "Next year", number),
        ]

    subtitle = "Poisson claim counts, for risks in each portfolio's proportions."
    book.sheet("Drawn claims", "Simulated claim counts", subtitle).table(
        "Claims a year",
        RISKS,
        [
            Labels("risk_number", "Risk", PLAIN, range(1, RISKS + 1)),
            *(column for number in NUMBERS for column in portfolio(number)),
            drawn("prior_longer", "Longer period", 1, "longer_period_years"),
        ],
    )
    book.define("next_longer", "next_claims_1")


def _losses(book: Template) -> None:
    def of_type(basis: str, kind: int, stream: int) -> Calc:
        total = f"DIST_COMPOUND({{type_frequencies[${kind}]}},{SEVERITIES[basis]})"
        draws = f"DIST_SAMPLE({total},ROWS({basis}_draw),{_seed(stream)})"
        formula = f'IF(COUNTIF(risk_type,{kind})=0,"",{draws})'
        return Calc(f"{basis}_type_{kind}", f"Type {kind}", WHOLE, formula, spill=True)

    starts = "INDEX(type_starts,simulated_portfolio,0)"
    periods = {"prior": ("Past year", "2*{i}-1"), "next": ("Next year", "2*{i}")}
    subtitle = (
        "For the portfolio chosen on Inputs. Each risk takes two draws from its type's column of each pool, so its "
        "capped and unlimited losses come from different claims."
    )
    book.sheet("Drawn losses", "Simulated losses", subtitle).table(
        "Losses a year",
        RISKS,
        [
            Labels("loss_risk", "Risk", PLAIN, range(1, RISKS + 1)),
            Calc("risk_type", "Type", PLAIN, _type_of_risk(starts)),
            *(
                Calc(f"{period}_{basis}", label, WHOLE, f"INDEX({basis}_pool,{row},{{risk_type}})", note=basis)
                for basis in SEVERITIES
                for period, (label, row) in periods.items()
            ),
        ],
    )
    streams = count(50)
    for basis in SEVERITIES:
        columns = [of_type(basis, kind, next(streams)) for kind in range(1, TYPES + 1)]
        draws = Labels(f"{basis}_draw", "Draw", PLAIN, range(1, 2 * RISKS + 1))
        sheet = book.sheet(
            f"{basis.title()} pool", f"Draws of a year's {basis} losses", "A type with no risks is blank."
        )
        sheet.table("By type of risk", 2 * RISKS, [draws, *columns])
        book.define(f"{basis}_pool", columns[0].name, columns[-1].name)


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

    sheet = book.sheet("Workings", "Workings for the scatter plots", "Risks are dealt out to the types in order.")
    sheet.lines(
        "The share of risks that come before each type",
        TYPES,
        [start(number) for number in NUMBERS],
        header=Labels("type_number", "Type", PLAIN, range(1, TYPES + 1)),
        key="type_frequencies",
    )
    book.define("type_starts", "type_start_1", f"type_start_{PORTFOLIOS}")
    sheet.lines("The ends of each line", 2, [end for plot in PLOTS for end in ends(plot)], header=["Low", "High"])
