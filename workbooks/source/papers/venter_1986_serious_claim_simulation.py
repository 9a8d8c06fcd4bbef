"""Venter and Gillam (1986): simulating fatal and permanent total workers' compensation claims."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Sheet,
    Spill,
    Template,
    above,
    at_least,
    bars,
    decimals,
    line,
    percent,
    whole,
)
from workbooks.source.papers.venter_1986_benefits import add_benefits, add_terms
from workbooks.source.papers.venter_1986_components import add_components
from workbooks.source.papers.venter_1986_tables import add_tables, add_workings

NAME = "1986-venter-serious-claim-simulation"
LAYERS, POINTS, LISTED = 12, 200, 30
SHARE, AMOUNT = percent(1), at_least(0)
TABLES = "terms,mortality,wages,remarriage"
RETENTIONS = [100e3, 250e3, 500e3, 750e3, 1e6, 1.5e6, 2e6, 3e6, 5e6]
LEVELS = [0.5, 0.75, 0.9, 0.95, 0.99]
# Each run's title, its cases, and its distribution of the claims in an accident.
RUNS = {
    "claim": ("For each claim", "cases", ""),
    "accident": ("For each accident", "cases", "accident_claims"),
    "fatal": ("Deaths", "fatal_cases", ""),
    "disabled": ("Permanent total disabilities", "disabled_cases", ""),
}
RESULTS = {
    "chance": ("Chance of reaching it", percent(2)),
    "loss": ("Expected loss", WHOLE),
    "error": ("Its standard error", WHOLE),
    "excess_ratio": ("Excess ratio", percent(2)),
    "value": ("Present value", WHOLE),
}


def build() -> Template:
    book = Template(
        NAME,
        title="Serious workers' compensation claims",
        job="Simulate fatal and permanent total claims from a state's benefit rules, and price excess layers",
        topic="Loss models",
        method=[
            "Each claim draws a household, an age, a wage, and the time until each person dies, remarries or comes of "
            "age. The benefit rules turn these into payments, and medical costs are added. An accident adds up a "
            "random number of claims.",
            "A layer attaches on undiscounted payments. Only what it then pays is discounted, from mid-year.",
        ],
        use=[
            "Enter the state's rules on Benefits and the rest on Inputs and Layers. Check the rules against the drawn "
            "claims on Sample, then read Excess and Distribution. Raise the draws until the standard errors suit you.",
            "Pension values one known claim exactly. The sheets from Deaths to Lives describe the workers of "
            "about 1970, and are there to be replaced.",
        ],
        caveats=[
            "The paper prints no simulated result, so only its components are compared with it. The benefit rules, the "
            "share of deaths, the rates of remarriage and the pensioner are invented. Medical costs are the paper's, "
            "at the prices of its day. Escalation does not touch them, so enter a cost that includes future inflation.",
            "The paper's count of claims in an accident is for deaths; here it serves both kinds of claim. Its "
            "rounding rule is inferred. Widows use the general life table, since the women's is damaged in the scan. "
            "The household called Other is paid as one parent.",
        ],
    )
    _inputs(book)
    terms = add_benefits(book)
    _excess(book)
    _distribution(book)
    _sample(book)
    _pension(book)
    add_tables(book)
    add_components(book)
    _runs(book)
    add_workings(book)
    add_terms(book, terms)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The state's rules are on Benefits, and the layers to price on Layers.")
    sheet.fields(
        "Simulation",
        [
            Input("draws", "Draws", WHOLE, whole(POINTS, 500_000), value=20_000, keep=True),
            Input("seed", "Seed", PLAIN, whole(0), value=1, keep=True),
            Input("interest_rate", "Interest rate", percent(2), above(-0.5, 0.5), value=0.06, keep=True),
            Input("fatal_share", "Deaths among serious claims", SHARE, at_least(0.001, 0.999), value=0.6),
        ],
    )
    sheet.fields(
        "Claims in an accident, whose survival function is exp(-r x^p) before rounding",
        [
            Input("weibull_rate", "Rate", decimals(3), above(0), note="r", keep=True),
            Input("weibull_power", "Power", decimals(3), above(0), note="p", keep=True),
        ],
    )
    medical = 'IF(other_medical="",DIST("lognormal",medical_mu,medical_sigma),other_medical)'
    sheet.fields(
        "Medical cost of a permanent total claim, at the pivot age",
        [
            Input("medical_mu", "Lognormal mu", decimals(5)),
            Input("medical_sigma", "Lognormal sigma", decimals(5), above(0)),
            Input("other_medical", "Or another distribution", TEXT, ANY_TEXT, value=None, optional=True),
            Calc("medical_cost", "Used", TEXT, medical),
        ],
    )
    sheet.fields(
        "Who is subject to a social security offset",
        [
            Input("offset_young_share", "Young disabled workers", SHARE, FRACTION, value=0.9, keep=True),
            Input("offset_young_age", "Up to age", PLAIN, AMOUNT, value=20, keep=True),
            Input("offset_old_share", "Older disabled workers", SHARE, FRACTION, value=1, keep=True),
            Input("offset_old_age", "From age", PLAIN, AMOUNT, value=40, note="Graded evenly between", keep=True),
            Input("offset_spouse_share", "Spouses", SHARE, FRACTION, value=0, keep=True),
        ],
    )
    book.check(
        "Inputs: the offset's ages are in order",
        "offset_young_age<offset_old_age",
        "Inputs: the offset's older age must be above its younger",
    )
    book.sheet("Layers", subtitle="The retentions to price, in rising order.").table(
        "Layers",
        LAYERS,
        [
            Input("retentions", "Retention", WHOLE, AMOUNT, value=RETENTIONS),
            Input("layer_limits", "Limit", WHOLE, above(0), note="if any", value=[], optional=True),
        ],
        room=True,
    )


def _runs(book: Template) -> None:
    subtitle = "What Excess and By injury read. A row that is empty on Layers is run from the ground up."
    sheet = book.sheet("Runs", "The four simulations", subtitle)
    for run, (title, cases, accidents) in RUNS.items():
        results = [Calc(f"{run}_run_{name}", *looks) for name, looks in RESULTS.items()]
        call = f"LIFE_SIMULATED_EXCESS({cases},{TABLES},draws,seed,{accidents},interest_rate,layer_limits,retentions)"
        sheet.table(
            title, LAYERS, [Calc(f"{run}_run_from", "Retention", WHOLE, "N({retentions})"), Spill(call, results)]
        )


def _layer_table(sheet: Sheet, run: str, *more: Calc) -> None:
    results = [
        Calc(f"{run}_{name}", *looks, f"{{{run}_run_{name}}}", strong=name == "excess_ratio")
        for name, looks in RESULTS.items()
    ]
    sheet.table(RUNS[run][0], LAYERS, [*_layer(run), *results, *more], key="retentions")


def _layer(prefix: str) -> list[Calc]:
    return [
        Calc(f"{prefix}_retention", "Retention", WHOLE, "{retentions}"),
        Calc(f"{prefix}_limit", "Limit", WHOLE, 'IF({layer_limits}="","none",{layer_limits})'),
    ]


def _excess(book: Template) -> None:
    subtitle = "An excess ratio is the layer's share of all the undiscounted losses on serious claims."
    sheet = book.sheet("Excess", "Excess ratios and layer costs", subtitle)
    _layer_table(sheet, "claim")
    loading = 'IF({claim_excess_ratio}=0,"",{accident_excess_ratio}/{claim_excess_ratio})'
    loaded = Calc("accident_loading", "Over the ratio for each claim", decimals(2), loading)
    _layer_table(sheet, "accident", loaded)

    sheet = book.sheet("By injury", "Excess ratios by kind of injury", "Each kind is simulated alone, for each claim.")
    _layer_table(sheet, "fatal")
    _layer_table(sheet, "disabled")

    sheet = book.sheet("Figures", subtitle="The excess ratios, and the cost and the claims of an accident.")
    ratios = [line(f"{run}_excess_ratio", title) for run, (title, *_) in RUNS.items()]
    sheet.chart("Excess ratios", "claim_retention", ratios, "Retention", "Excess ratio", y_format=percent(0))
    tail = [line("chance_from", "Accidents")]
    sheet.chart(
        "The cost of an accident",
        "amount",
        tail,
        "Undiscounted cost",
        "Chance of this or more",
        log_y=True,
        y_format=percent(3),
        y_max=1,
    )
    shares = [bars("exhibit_2_relative_frequency", "Exhibit 2"), bars("fatality_count_shares", "The model")]
    sheet.chart("Accidents with more than one claim", "deaths", shares, "Claims", "Share of those accidents")


def _distribution(book: Template) -> None:
    subtitle = "Any DIST function reads the amounts and probabilities, which are named accident_cost."
    sheet = book.sheet("Distribution", "The undiscounted cost of an accident", subtitle)
    sheet.fields(
        "Moments",
        [
            Calc("mean_cost", "Mean", WHOLE, "DIST_MEAN(accident_cost)"),
            Calc("cost_sd", "Standard deviation", WHOLE, "DIST_SD(accident_cost)"),
            Calc("cost_skewness", "Skewness", decimals(2), "DIST_SKEWNESS(accident_cost)"),
        ],
    )
    sheet.table(
        "Percentiles of the groups below",
        len(LEVELS),
        [
            Labels("level", "Level", percent(0), LEVELS),
            Calc("cost_quantile", "Cost", WHOLE, "DIST_QUANTILE(level,accident_cost)", spill=True),
            Calc("cost_tvar", "TVaR", WHOLE, "DIST_TVAR(level,accident_cost)", spill=True),
        ],
    )
    simulation = f"LIFE_SIMULATED_LOSSES(cases,{TABLES},draws,seed,accident_claims,,,,ROWS(point))"
    sheet.table(
        "Groups of neighbouring draws",
        POINTS,
        [
            Labels("point", "Group", PLAIN, range(1, POINTS + 1)),
            Spill(simulation, [Calc("amount", "Amount", WHOLE), Calc("probability", "Probability", percent(3))]),
            Calc("chance_from", "This or more", percent(3), "SUM({probability[0:]})"),
        ],
    )
    book.define("accident_cost", "amount", "probability")


def _sample(book: Template) -> None:
    columns = {
        "case": ("Case number", PLAIN),
        "age": ("Age", decimals(1)),
        "wage": ("Weekly wage", WHOLE),
        "benefit": ("First weekly benefit", WHOLE),
        "years": ("Years of worker or spouse", decimals(1)),
        "remarried": ("Remarried", '"yes";;"no"'),
        "dependant_years": ("Years of other dependants", decimals(1)),
        "indemnity": ("Indemnity", WHOLE),
        "medical": ("Medical", WHOLE),
    }
    drawn = [Calc(f"sample_{name}", *looks) for name, looks in columns.items()]
    book.sheet("Sample", "The first claims drawn", "Amounts are undiscounted. The number is that on Cases.").table(
        "Claims",
        LISTED,
        [
            Labels("sample_number", "Claim", PLAIN, range(1, LISTED + 1)),
            Calc("sample_name", "Case", TEXT, "INDEX(case_name,MATCH({sample_case},case_number,0))"),
            Spill(f"LIFE_SIMULATED_CLAIMS(cases,{TABLES},ROWS(sample_number),seed)", drawn),
        ],
    )


def _pension(book: Template) -> None:
    subtitle = "Exact, on the disabled workers' mortality and the escalation on Benefits. The claim is invented."
    sheet = book.sheet("Pension", "The layers' cost on one life pension", subtitle)
    sheet.fields(
        "The claim",
        [
            Input("pension_age", "Exact age", decimals(1), AMOUNT, value=40, keep=True),
            Input("pension_benefit", "Yearly benefit", WHOLE, above(0), value=18_200, keep=True),
            Input("pension_at_once", "Paid at once", WHOLE, AMOUNT, value=80_000, keep=True),
        ],
    )
    pensioner = "pension_benefit,pension_age,mortality_age,disabled_death_rate"
    value = f"LIFE_PENSION_EXCESS({pensioner},{{}},{{}},{{}},escalation,pension_at_once)".format
    layer = "{layer_limits}", "{retentions}"
    sheet.fields(
        "From the ground up", [Calc("pension_present_value", "Present value", WHOLE, value("interest_rate", "", ""))]
    )
    short_cut = "MIN(MAX(pension_present_value-{retentions},0),{pension_limit})"
    sheet.table(
        "By layer",
        LAYERS,
        [
            *_layer("pension"),
            Calc("pension_loss", "Expected loss", WHOLE, value(0, *layer)),
            Calc("pension_value", "Present value", WHOLE, value("interest_rate", *layer), strong=True),
            Calc("pension_short_cut", "Wrong short cut", WHOLE, short_cut),
        ],
        key="retentions",
    )
    sheet.note("The short cut takes the retention from the ground-up present value. It is shown only as a warning.")
