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
    points,
    whole,
)
from workbooks.source.papers.mahler_1997_buhlmann_straub import add_buhlmann_straub

NAME = "1997-mahler-basic-credibility"
CLASSES, TYPES, PORTFOLIOS, SIMULATED = 200, 8, 3, 100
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
            "The three parts stand apart. Classes feeds Relativities. The types on Inputs feed Mixes and Simulation. "
            "Ratios and Weights feed Bühlmann-Straub; leave a missing year blank on both.",
        ],
        caveats=[
            "The paper neither balances nor caps Exhibit 20, and has no Bühlmann-Straub example. Those caps and that "
            "sample are invented.",
            "The points of Exhibits 1 to 10 are not printed. Simulation draws new claim counts; it draws no losses. "
            "Exhibits 15 to 18 hold no calculation that can be repeated, and are left out.",
        ],
    )
    _inputs(book)
    _classes(book)
    _mixes(book)
    _simulation(book)
    add_buhlmann_straub(book)
    _curves(book)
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
            Input("simulated_portfolio", "Portfolio to simulate", PLAIN, whole(1, PORTFOLIOS), value=3, keep=True),
            Input("seed", "Seed", PLAIN, whole(), value=1, keep=True),
        ],
    )
    numbers = range(1, PORTFOLIOS + 1)
    sheet.lines(
        "Types of risk, and how many of each are in three portfolios",
        TYPES,
        [
            Input("type_name", "Type", GENERAL, ANY_TEXT, value=["Excellent", "Good", "Bad", "Ugly"]),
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


def _classes(book: Template) -> None:
    def optional(name: str, label: str, format: str, note: str) -> Input:
        book.check(
            f"Classes: {label} is blank or complete",
            f"OR(COUNT({name})=0,COUNT({name})=COUNT(class_claims))",
            f"Classes: give {label} for every class, or for none",
        )
        return Input(name, label, format, above(0), value=None, note=note, optional=True)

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
            optional("current_relativity", "Current relativity", RATIO, "optional"),
            optional("class_exposure", "Weight for balancing", WHOLE, "optional"),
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
    series = [points("next_claims", "A simulated risk"), line("predicted_claims", "Estimate, with slope Z")]
    sheet.chart("After Exhibits 1 to 7. One year against the next", "prior_claims", series, "Claims", "Next year")


def _simulation(book: Template) -> None:
    def drawn(name: str, label: str, seed: str) -> Calc:
        uniform = f'DIST_SAMPLE("uniform(low=0, high=1)",ROWS(risk_mean),{seed})'
        return Calc(name, label, WHOLE, f'DIST_QUANTILE({uniform},DIST("poisson",risk_mean))', spill=True)

    sheet = book.sheet("Simulation", subtitle="Two years of Poisson claims, for risks in the portfolio's proportions.")
    mean = "INDEX(type_frequencies,SUMPRODUCT(--(type_start<({i}-1/2)/ROWS(risk_number))))"
    z, overall = "INDEX(one_year,simulated_portfolio)", "INDEX(portfolio_mean,simulated_portfolio)"
    sheet.table(
        "Simulated risks",
        SIMULATED,
        [
            Labels("risk_number", "Risk", PLAIN, range(1, SIMULATED + 1)),
            Calc("risk_mean", "True mean", decimals(2), mean),
            drawn("prior_claims", "Claims", "2*seed"),
            drawn("next_claims", "Next year", "2*seed+1"),
            Calc("predicted_claims", "Estimate", decimals(2), f"{overall}+{z}*({{prior_claims}}-{overall})"),
        ],
    )
    sheet.table(
        "The portfolio",
        TYPES,
        [
            Calc("simulated_type", "Type", TEXT, "{type_name}"),
            Calc("type_count", "Risks", WHOLE, "INDEX(portfolio_counts,simulated_portfolio,{i})"),
            Calc("type_start", "Share before it", SHARE, "(SUM({type_count[:0]})-{type_count})/SUM(type_count)"),
        ],
        key="type_frequencies",
        beside=True,
    )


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
