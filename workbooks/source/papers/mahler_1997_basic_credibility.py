"""Mahler (1997): class relativities by credibility, Bühlmann's K for a mix of risks, and Bühlmann-Straub."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
    whole,
)
from workbooks.source.kit.items import Valid
from workbooks.source.papers.mahler_1997_buhlmann_straub import add_buhlmann_straub
from workbooks.source.papers.mahler_1997_simulation import PORTFOLIOS, TYPES, add_simulation

NAME = "1997-mahler-basic-credibility"
CLASSES = 200
RATIO, SHARE = decimals(3), percent(1)


def build() -> Template:
    book = Template(
        NAME,
        title="Basic credibility",
        job="Weight class relativities and cap their changes; find Bühlmann's K for a mix of risks, or from your data",
        topic="Credibility and experience rating",
        method=[
            "A class's relativity gets the square root of its claims over the standard as its credibility, and 1 "
            "takes the rest. The estimates are then balanced to the current average, with each change capped.",
            "For Poisson risks of several types, K is the mean frequency over the variance of the types' means, and "
            "n years earn n / (n + K). For losses, K grows by E[X^2] / E[X]^2, so a cap on claims raises credibility.",
            "Bühlmann-Straub estimates both variances from a block of risks by years. If the variance between risks "
            "comes out below zero, every credibility is zero.",
        ],
        use=[
            "The three parts stand apart. Classes feeds Relativities. The types on Inputs feed Mixes and Scatter. "
            "Ratios and Weights feed Bühlmann-Straub; leave a missing year blank on both.",
        ],
        caveats=[
            "The paper neither balances nor caps Exhibit 20, and has no Bühlmann-Straub example. Those caps and that "
            "sample are invented.",
            "The points of Exhibits 1 to 10 are not printed, so Scatter shows new draws, and its slopes differ from "
            "the paper's. Exhibits 17 and 18 are lost from the scan.",
        ],
    )
    _inputs(book)
    _classes(book)
    add_buhlmann_straub(book)
    _curves(book)
    _towns(book)
    _mixes(book)
    add_simulation(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The other data is on Classes, Ratios and Weights.")
    sheet.fields(
        "Class relativities",
        [
            Input("full_credibility_claims", "Claims for full credibility", WHOLE, above(0), keep=True),
            Input("max_increase", "Largest rise in a relativity", SHARE, at_least(0), value=0.25, keep=True),
            Input("max_decrease", "Largest fall", SHARE, FRACTION, value=0.2, keep=True),
            Input("comparison_k", "A K to compare", WHOLE, above(0), value=350, note="For Curves", keep=True),
        ],
    )
    sheet.fields(
        "Mixes of risks",
        [
            Input("longer_period_years", "Years in a longer period", GENERAL, above(0), keep=True),
            Input("observed_claims", "One insured's claims in a year", GENERAL, at_least(0)),
            Input("pareto_shape", "Pareto shape of claim size", decimals(2), above(2)),
            Input("pareto_scale", "Pareto scale", WHOLE, above(0)),
            Input("claim_cap", "Cap on each claim", WHOLE, above(0)),
            Input(
                "simulated_portfolio",
                "Portfolio whose losses are drawn",
                PLAIN,
                whole(1, PORTFOLIOS),
                value=2,
                keep=True,
            ),
            Input("seed", "Seed", PLAIN, whole(), value=1, keep=True),
        ],
    )
    numbers = range(1, PORTFOLIOS + 1)
    sheet.lines(
        "Types of risk, and how many of each are in three portfolios",
        TYPES,
        [
            Input("type_name", "Type", GENERAL, ANY_TEXT, value=["Excellent", "Good", "Bad", "Ugly"], optional=True),
            Input("type_frequencies", "Claims a year", decimals(2), above(0)),
            Input("portfolio_counts", "Risks in portfolio", WHOLE, at_least(0), width=PORTFOLIOS, headers=numbers),
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Inputs: each type has a count in each portfolio",
        "COUNT(portfolio_counts)=ROWS(portfolio_counts)*COUNT(type_frequencies)",
        "Inputs: a type lacks a count in some portfolio. Enter 0 if it has none",
    )
    book.check(
        "Inputs: each portfolio mixes types",
        "MIN(MMULT(--(portfolio_counts>0),TRANSPOSE(COLUMN(portfolio_counts)^0)))>1",
        "Inputs: each portfolio needs risks of at least two types. If you have fewer portfolios, repeat one",
    )


def _classes(book: Template) -> None:
    def optional(name: str, label: str, format: str, valid: Valid) -> Input:
        book.check(
            f"Classes: {label} is blank or complete",
            f"OR(COUNT({name})=0,COUNT({name})=COUNT(class_claims))",
            f"Classes: give {label} for every class, or for none",
        )
        return Input(name, label, format, valid, value=None, note="optional", optional=True)

    subtitle = (
        "The combined relativity is the claim-weighted mean of each year's relative cost. Left blank, the current "
        "relativities are 1 and the weights are the claims."
    )
    book.sheet("Classes", "Experience by class", subtitle).table(
        "One year, and all years together",
        CLASSES,
        [
            Input("class_codes", "Class", TEXT, ANY_TEXT),
            Input("class_losses", "Losses", WHOLE, at_least(0), note="one year"),
            Input("class_claims", "Claims", WHOLE, at_least(0), note="one year"),
            Input("combined_relativity", "Combined relativity", RATIO, at_least(0), note="all years"),
            Input("seven_year_claims", "Claims", WHOLE, at_least(0), note="all years"),
            optional("current_relativity", "Current relativity", RATIO, above(0)),
            optional("class_exposure", "Weight for balancing", WHOLE, at_least(0)),
        ],
        room=True,
    )

    def mean(name: str) -> str:
        return f"SUMPRODUCT(balance_weight,{name})/SUM(balance_weight)"

    def relativity(name: str, label: str, formula: str = "", strong: bool = False) -> Calc:
        return Calc(name, label, RATIO, formula, total=mean(name), strong=strong)

    cost = 'IF({claims}=0,"",{losses}/{claims})'
    relative = "{average_claim_cost}/average_claim_cost_total"
    credibility = "CRED_CLASSICAL(seven_year_claims,full_credibility_claims)"
    weight = 'IF({class_exposure}="",{seven_year_claims},{class_exposure})'
    blend = (
        "CRED_RELATIVITIES(combined_relativity,1,class_credibility,balance_weight,in_force,max_increase,max_decrease)"
    )
    steps = [
        relativity("new_relativity", "New relativity", strong=True),
        relativity("uncapped_relativity", "Before caps"),
        relativity("estimated_relativity", "Estimate, not balanced"),
    ]
    subtitle = "Exhibits 19 and 20, then balanced and capped. The paper stops at the estimate."
    book.sheet("Relativities", "Relative average claim costs", subtitle).table(
        "One year's costs, and the relativities from all years",
        CLASSES,
        [
            Calc("relativity_class", "Class", TEXT, "{class_codes}"),
            Calc("losses", "Losses", WHOLE, "{class_losses}", total="sum"),
            Calc("claims", "Claims", WHOLE, "{class_claims}", total="sum"),
            Calc("average_claim_cost", "Average cost", WHOLE, cost, total="losses_total/claims_total"),
            Calc("relative_claim_cost", "Relative cost", RATIO, relative, key="average_claim_cost"),
            Calc("class_credibility", "Credibility", RATIO, credibility, spill=True),
            Calc("balance_weight", "Weight", WHOLE, weight, total="sum"),
            relativity("in_force", "Current relativity", 'IF({current_relativity}="",1,{current_relativity})'),
            Spill(blend, steps),
            Calc("relativity_change", "Change", SHARE, "{new_relativity}/{in_force}-1"),
        ],
        key="class_claims",
        total_label="All classes",
    )
    book.define("group_totals", "losses_total", "average_claim_cost_total")


def _mixes(book: Template) -> None:
    def credibility(name: str, label: str, years: str, k: str, note: str) -> Calc:
        return Calc(name, label, SHARE, f"CRED_BUHLMANN({years},{k})", note=note, spill=True)

    def constant(column: int, name: str, label: str) -> Calc:
        formula = f"INDEX(CRED_BUHLMANN_K(type_frequencies,{{portfolio_counts[0,:]}}),1,{column})"
        return Calc(name, label, decimals(3), formula)

    sheet = book.sheet("Mixes", "Bühlmann's credibility for a mix of risks", "The theory behind Exhibits 1 to 10.")
    capped = "DIST_LEV(claim_cap,severity,2)/DIST_LEV(claim_cap,severity)^2"
    sheet.fields(
        "Claim size",
        [
            Calc("severity", "Distribution", TEXT, 'DIST("pareto",pareto_shape,pareto_scale)'),
            Calc("unlimited_load", "E[X^2] / E[X]^2", RATIO, "DIST_MOMENT(2,severity)/DIST_MEAN(severity)^2"),
            Calc("capped_load", "The same, with the cap", RATIO, capped),
        ],
    )
    estimate = "{one_year}*observed_claims+(1-{one_year})*{portfolio_mean}"
    sheet.table(
        "Constants and credibilities",
        PORTFOLIOS,
        [
            Labels("portfolio", "Portfolio", PLAIN, range(1, PORTFOLIOS + 1)),
            constant(2, "portfolio_mean", "Mean, and process variance"),
            constant(3, "portfolio_variance", "Variance of the means"),
            constant(1, "portfolio_k", "K"),
            credibility("one_year", "Z, claims", "1", "portfolio_k", "one year"),
            credibility("longer_period", "Z, claims", "longer_period_years", "portfolio_k", "longer period"),
            Calc("prediction", "The insured's next year", decimals(2), estimate),
            credibility("unlimited_losses", "Z, losses", "1", "portfolio_k*unlimited_load", "unlimited"),
            credibility("capped_losses", "Z, losses", "1", "portfolio_k*capped_load", "capped"),
        ],
    )
    book.define("good_bad_credibility", "one_year[$1]", "longer_period[$1]")
    for name, cell in {
        "good_bad_mean": "portfolio_mean[$1]",
        "good_bad_k": "portfolio_k[$1]",
        "good_bad_prediction": "prediction[$1]",
        "excellent_ugly_k": "portfolio_k[$2]",
        "excellent_ugly_credibility": "one_year[$2]",
        "unlimited_loss_credibility": "unlimited_losses[$2]",
        "capped_loss_credibility": "capped_losses[$2]",
        "four_type_credibility": "one_year[$3]",
    }.items():
        book.define(name, cell)


def _curves(book: Template) -> None:
    sheet = book.sheet("Curves", subtitle="Exhibits 14, 21 and 22.")
    formulas = {
        "root_curve": ("Square root rule", "CRED_CLASSICAL(curve_claims,full_credibility_claims)"),
        "k_curve": ("K", "CRED_BUHLMANN(curve_claims,comparison_k)"),
        "half_k_curve": ("Half of K", "CRED_BUHLMANN(curve_claims,comparison_k/2)"),
        "double_k_curve": ("Twice K", "CRED_BUHLMANN(curve_claims,2*comparison_k)"),
    }
    series = [line(name, label) for name, (label, _) in formulas.items()]
    sheet.chart("Credibility by number of claims", "curve_claims", series, "Claims", "Credibility", y_max=1)
    shares = [(step / 20) ** 2 for step in range(24)]
    sheet.table(
        "Points",
        len(shares),
        [
            Labels("curve_share", "Share of the standard", SHARE, shares),
            Calc("curve_claims", "Claims", WHOLE, "{curve_share}*full_credibility_claims"),
            *(Calc(name, label, SHARE, formula, spill=True) for name, (label, formula) in formulas.items()),
        ],
    )


def _towns(book: Template) -> None:
    def town(name: str, values: list[float]) -> Input:
        return Input(f"{name.lower()}_relativity", name, decimals(2), above(0), value=values, keep=True)

    reviews = [1984, 1986, 1988, 1989, 1991, 1993, 1995]
    towns = [
        town("Acushnet", [0.84, 0.87, 0.88, 0.87, 0.93, 1.00, 0.97]),
        town("Brewster", [0.74, 0.84, 0.70, 0.61, 0.69, 0.69, 0.58]),
    ]
    subtitle = "Exhibits 15 and 16. Even after credibility, a small town's estimate can swing."
    sheet = book.sheet("Towns", "Why changes are capped", subtitle)
    sheet.table("Estimated relativity to the state", len(reviews), [Labels("review", "Review", PLAIN, reviews), *towns])
    series = [line(item.name, item.label) for item in towns]
    sheet.chart("Two towns over seven reviews", "review", series, "Review", "Relativity")
