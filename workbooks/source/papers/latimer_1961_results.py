"""The results of Latimer's study, rescaled from the few that he had to take from a full valuation."""

from workbooks.source.kit import (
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
    percent,
    whole,
)
from workbooks.source.kit.sheet import Sheet
from workbooks.source.papers.latimer_1961_experience import LIVES, MONEY, RATE
from workbooks.source.papers.latimer_1961_trends import SLOWINGS, TRENDS

BASES = {"interest_only": "Interest only", "amortized": "Amortized", "maximum": "Fastest"}
SCENARIOS = ["I(a)", "I(b)", "I(c)"]
# Results III and the shares of pay stand on assumption II(c).
CENTRAL_TREND = "{case_trend[$3]}"


def funding_rates(name: str, interest: str) -> Calc:
    """The share of the past service cost paid in a year on each of the BASES, where payment is continuous."""
    amortized = f"{{{name}[-1]}}/(1-(1+{interest})^-amortization_years)"
    return Calc(
        name,
        "Share of past service paid",
        percent(3),
        amortized,
        first=f"LN(1+{interest})",
        last="maximum_funding_rate",
    )


def inputs(book: Template) -> None:
    def entered(name: str, label: str, format: str, rows: list[str] | None = None) -> Input:
        return Input(name, label, format, above(0), width=len(rows or [0]), headers=rows, keep=True)

    sheet = book.sheet("Study inputs", "The paper's valuation", "Results of a valuation that the paper does not show.")
    anchors = [BASES["interest_only"], BASES["maximum"]]
    sheet.lines(
        "Valuation results",
        2,
        [
            entered("valuation_per_diem", "Cost of a day behind them", MONEY),
            entered("benefit_value", "Value of benefits, no trend", WHOLE),
            entered("entry_age_normal", "Normal cost for each employee", decimals(4)),
            entered("trend_cost_anchor", "Cost of a steady rise", MONEY, anchors),
            entered("slowing_cost_anchor", "Cost of a slowing rise", MONEY, anchors),
            entered("scenario_per_diem", "Costs of a day to try", MONEY, SCENARIOS),
        ],
        header=LIVES,
    )
    sheet.lines(
        "Behind the two costs of a rise",
        2,
        [entered("anchor_trends", "First year's rise", RATE)],
        header=["Steady", "Slowing"],
    )
    sheet.fields(
        "Behind all of them",
        [
            entered("anchor_slowing", "Slowing", RATE),
            entered("contribution_annuity", "Value of 1 a year in service", WHOLE),
            Input(
                "interest_rate",
                "Interest rate",
                RATE,
                above(0, 1),
                note="A new rate needs new results above",
                keep=True,
            ),
        ],
    )
    sheet.note(
        "The costs of a rise are for each employee, with expenses. They are used as they stand, so they need a new "
        "valuation if the cost of a day, the load or the census changes."
    )
    years = [
        Input("new_entrant_years", "Cost level of new entrants", PLAIN, whole(), keep=True),
        Input("myers_years", "Years elapsed, for Myers", PLAIN, at_least(0), keep=True),
    ]
    sheet.lines("Years", 2, years)


def level_costs(book: Template) -> None:
    def by_life(name: str, label: str, format: str, formula: str) -> Calc:
        return Calc(name, label, format, formula, width=2, headers=LIVES)

    def cost(number: int, life: int) -> Calc:
        at = f"[${number},${life}]"
        formula = f"(1+expense_load)*({{scenario_normal_cost{at}}}+{{funding_rate}}*{{past_service_per_employee{at}}})"
        return Calc(
            f"level_cost_{number}_{life}", f"{SCENARIOS[number - 1]}: {LIVES[life - 1].lower()}s", MONEY, formula
        )

    sheet = book.sheet("Results", "The study's costs with no trend", "Results I, rescaled from Study inputs.")
    scale = "*{scenario_per_diem}/{valuation_per_diem}"
    past = "{scenario_benefit_value}-{scenario_normal_cost}*contribution_annuity"
    sheet.table(
        "Values",
        len(SCENARIOS),
        [
            Labels("scenario", "Cost of a day", TEXT, SCENARIOS),
            by_life("scenario_benefit_value", "Value of benefits", WHOLE, "{benefit_value}" + scale),
            by_life("scenario_normal_cost", "Normal cost", decimals(4), "{entry_age_normal}" + scale),
            by_life("past_service_cost", "Past service cost", WHOLE, past),
            by_life("past_service_per_employee", "For each employee", MONEY, "{past_service_cost}/employee_total"),
        ],
    )
    rows = []
    for number, scenario in enumerate(SCENARIOS, 1):
        pensioners, spouses = cost(number, 1), cost(number, 2)
        both = f"{{{pensioners.name}}}+{{{spouses.name}}}"
        rows += [pensioners, spouses, Calc(f"level_cost_{number}", f"{scenario}: both", MONEY, both, strong=True)]
    rates = funding_rates("funding_rate", "interest_rate")
    sheet.lines("Yearly cost for each employee, with expenses", len(BASES), [rates, *rows], header=list(BASES.values()))
    book.define("level_cost", rows[0].name, rows[-1].name)

    shares = Calc(
        "payroll_share",
        "Amortized cost",
        RATE,
        "{trend_amortized_grand[$3]}/average_pay",
        first="{level_cost_1[$2]}/average_pay",
    )
    sheet.lines("Share of a level payroll", 2, [shares], header=["I(a)", "II(c)"])
    myers = Calc("myers_interest_only_share", "I(a), interest only, over pay", RATE, "{level_cost_1[$1]}/average_pay")
    sheet.fields("Myers's discussion", [myers])
    relative = f"{CENTRAL_TREND}/(1+{CENTRAL_TREND}*{{myers_years}})"
    rise = Calc("myers_relative_increase", "Over that year's cost", percent(1), relative)
    sheet.lines("The rise of II(c)", 2, [rise], header=Calc("myers_elapsed", "After years", PLAIN, "{myers_years}"))


def trend_costs(book: Template) -> None:
    def between(anchor: str, life: int) -> str:
        """Cost is a straight line in the funding rate."""
        low, high = (f"{{{anchor}[${row},${life}]}}" for row in (1, 2))
        return f"({low}+({high}-{low})*{{funding_weight}})"

    sheet = book.sheet("Trend costs", "The study's cost of trend", "Results II and III: yearly cost for each employee.")
    weight = "({funding_rate}-{funding_rate[$1]})/({funding_rate[$3]}-{funding_rate[$1]})"
    rows = [Calc("funding_weight", "From interest only to fastest", RATE, weight)]
    for life, label in enumerate(LIVES, 1):
        steady = f"{between('trend_cost_anchor', life)}/{{anchor_trends[$1]}}"
        saved = f"({{steady_unit_{life}}}-{between('slowing_cost_anchor', life)}/{{anchor_trends[$2]}})/anchor_slowing"
        rows += [
            Calc(f"steady_unit_{life}", f"{label}s: a rise of 100%", MONEY, steady),
            Calc(f"slowing_unit_{life}", f"{label}s: saved by slowing it 100%", WHOLE, saved),
        ]
    point = Calc(
        "cost_per_point_of_trend", "Both: a rise of 1%", MONEY, "({steady_unit_1}+{steady_unit_2})/100", strong=True
    )
    sheet.lines("Unit costs", len(BASES), [*rows, point], header=list(BASES.values()))
    _by_basis(book, sheet, "trend", TRENDS, "{{case_trend}}*{{steady_unit_{0}[${1}]}}")
    slowed = "{{case_trend[$3]}}*({{steady_unit_{0}[${1}]}}-{{trend_slowing}}*{{slowing_unit_{0}[${1}]}})"
    _by_basis(book, sheet, "slowing", SLOWINGS, slowed)

    uniform = "{slowing_amortized_both}/{cost_per_point_of_trend[$2]}/100"
    rise = Calc("equivalent_uniform_trend", "Yearly rise", RATE, uniform)
    sheet.lines("Steady rise with the same amortized cost", len(SLOWINGS), [rise], header=SLOWINGS)
    normal = (
        "(1+expense_load)*SUM({scenario_normal_cost[$1,:]})*(1-{funding_rate[$2]}*contribution_annuity/employee_total)"
    )
    extra = "{case_trend}*({new_entrant_years}-valuation_year)*net_normal_cost"
    sheet.fields("New entrants", [Calc("net_normal_cost", "Normal cost, less past service saved", MONEY, normal)])
    years = Calc("entrant_years", "", PLAIN, "{new_entrant_years}")
    cases = Labels("entrant_case", "Assumption", TEXT, TRENDS)
    sheet.table(
        "Their extra cost",
        len(TRENDS),
        [cases, Calc("new_entrant_extra_cost", "At the cost level of", MONEY, extra, width=2, headers=years)],
    )


def _by_basis(book: Template, sheet: Sheet, kind: str, cases: list[str], cost: str) -> None:
    """A table for each funding basis. `cost` is a formula with places for the life's number and the basis's."""
    for number, (basis, title) in enumerate(BASES.items(), 1):
        name = f"{kind}_{basis}"
        columns = [
            Calc(f"{name}_{life}", f"{label}s", MONEY, cost.format(life, number)) for life, label in enumerate(LIVES, 1)
        ]
        columns += [
            Calc(f"{name}_both", "Both", MONEY, f"{{{name}_1}}+{{{name}_2}}"),
            Calc(f"{name}_grand", "With I(a)", MONEY, f"{{{name}_both}}+{{level_cost_1[${number}]}}", strong=True),
        ]
        heading = f"{'Steady rises' if kind == 'trend' else 'II(c), slowing'}: {title.lower()}"
        sheet.table(heading, len(cases), [Labels(f"{name}_case", "Assumption", TEXT, cases), *columns])
        book.define(f"{kind}_cost_{basis}", columns[0].name, columns[-1].name)
