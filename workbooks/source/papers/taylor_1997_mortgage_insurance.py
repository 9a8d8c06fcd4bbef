"""Taylor (1997): mortgage insurance claims by the separation method, and by a model on economic indexes."""

from workbooks.source.kit import (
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
    one_of,
    percent,
    whole,
)
from workbooks.source.papers.taylor_1997_data import (
    AGES,
    PERIOD,
    PERIODS,
    SIZE,
    add_claims,
    add_economy,
    cohorts,
    triangle,
)
from workbooks.source.papers.taylor_1997_diagnostics import add_cells, add_claim_ratios, add_claim_sizes, add_figures

NAME = "1997-taylor-mortgage-insurance"
TERMS = {
    "constant": "Constant",
    "development_year": "Development year, j",
    "log_development_year": "ln(j + 1/2)",
    "log_affordability": "ln A, affordability",
    "log_property_growth": "ln G, property growth",
}
SCENARIOS = ["first", "second", "third"]
COEFFICIENT = decimals(4)


def build() -> Template:
    book = Template(
        NAME,
        title="Mortgage insurance",
        job="Project mortgage insurance claims under house price and affordability scenarios",
        topic="Reserving",
        method=[
            "The separation method splits claim frequency into a development pattern and an index by experience year.",
            "The model explains that index. A cell's expected claims are loans x risk mix x exp(b0 + b1 j + "
            "b2 ln(j + 1/2) + b3 ln A + b4 ln G), where j is the development year. A is the change in home "
            "affordability since the advance, lagged a year, and G is the change in house prices. A claim's share of "
            "its loan is a straight line in G.",
        ],
        use=[
            "Fill Claims, Economy, the budget on Affordability, and each year's loans on Inputs. The risk mix is the "
            "average of LVR^8.413 x area relativity in the paper; use 1 throughout if your mix is steady. Set the "
            "months recorded to 12 unless your first experience year is a part year. Replace or clear the last two "
            "columns of the loans, since they load the forecast amounts.",
            'The paper\'s coefficients describe one Australian book in the 1980s. On Model, choose "fitted" to use the '
            "Poisson regression on your own cells. Set three scenarios on Inputs, and read Forecast.",
        ],
        caveats=[
            "The scenarios and the average loans are invented: the paper makes no forecast. The forecast is "
            "undiscounted, covers only loans already advanced, and stops at the last development year on Inputs.",
            "Formulas (6.7) and (8.1) do not give the printed fits. Those need both ends of A lagged a year, and house "
            "prices as tabulated, which is what is done here.",
            "The paper's regressions on loan records cannot be repeated, since the records are unpublished.",
        ],
    )
    _inputs(book)
    add_claims(book)
    add_economy(book)
    _separation(book)
    _model(book)
    _forecast(book)
    add_figures(book)
    add_claim_sizes(book)
    add_claim_ratios(book)
    _workings(book)
    add_cells(book)
    return book


def _inputs(book: Template) -> None:
    def scenario(name: str, label: str, values: list[float]) -> Input:
        return Input(name, label, percent(1), above(-1, 1), value=values, keep=True)

    def loan_size(name: str, label: str) -> Input:
        average = f'IF(COUNT({name}),SUMPRODUCT({name},cohort_claims)/SUMPRODUCT(ISNUMBER({name})*1,cohort_claims),"")'
        return Input(name, label, percent(0), above(0), note="of the average", optional=True, total=average)

    sheet = book.sheet("Inputs", subtitle="The data is on Claims and Economy, and the coefficients on Model.")
    sheet.fields(
        "Settings",
        [
            Input("first_advance_year", "First year of advance", PLAIN, whole(1), value=1980),
            Input("first_year_months", "Months recorded in the first year", PLAIN, above(0, 12), note="Of experience"),
            Input("last_age", "Last development year", PLAIN, whole(0, SIZE - 1), note="Of the forecast", value=10),
            Input("ratio_constant", "Claim over loan: constant", COEFFICIENT, value=0.1622, keep=True),
            Input("ratio_slope", "Claim over loan: slope in G", COEFFICIENT, value=0.0494, keep=True),
            Input("separation_trend", "Trend in the separation index", percent(1), above(-1, 1), value=0, keep=True),
            Input("loan_unit", "Loans in a frequency", WHOLE, above(0), value=10000, keep=True),
            Input("large_cell", "Model claims that make a cell large", PLAIN, at_least(0), value=5, keep=True),
        ],
    )
    sheet.lines(
        "Scenarios (invented)",
        len(SCENARIOS),
        [
            scenario("price_shock", "House prices, next year", [0.05, 0, -0.2]),
            scenario("price_growth", "House prices, each later year", [0.05, 0, 0.02]),
            scenario("affordability_shock", "Affordability, next year", [0.05, 0, -0.1]),
            scenario("affordability_growth", "Affordability, each later year", [0.02, 0, 0]),
        ],
        header=[name.title() for name in SCENARIOS],
    )
    sheet.table(
        "Loans of each year of advance. The sample's risk mix is derived",
        SIZE,
        [
            cohorts("loans"),
            Calc("cohort_claims", "Claims to date", WHOLE, "SUM({claim_counts[0,:]})", key="loans_advanced"),
            Input("risk_mix_factor", "Risk mix", COEFFICIENT, above(0)),
            Input("average_loan", "Average loan", WHOLE, above(0), value=range(30000, 85000, 5000)),
            loan_size("loan_size_ratio_past_claims", "Loan behind past claims"),
            loan_size("loan_size_ratio_model_claims", "Loan behind model claims"),
        ],
        room=True,
        gaps=False,
        total_label="By claims",
    )
    ratios = [f"loan_size_ratio_{claims}_claims_total" for claims in ("past", "model")]
    book.define("average_loan_size_ratios", *ratios)
    book.check(
        "Inputs: each year of advance has its loans",
        "COUNT(risk_mix_factor)=COUNT(loans_advanced)",
        "Inputs: give a risk mix and an average loan for each year of advance on Claims, and no more",
    )


def _separation(book: Template) -> None:
    sheet = book.sheet("Separation", "The separation method", "Section 2. A part year's frequency is annualized.")
    frequency = "loan_unit*{claim_counts}/{exposure}"
    triangle(sheet, "relative_frequency", "Claim frequency", WHOLE, frequency, total="relative_frequency_total")
    so_far, next_one = "{relative_frequency[0,:0]}", "{relative_frequency[0,1]}"
    factor = f'IF(AND(COUNT({so_far},{next_one})={{j}}+1,SUM({so_far})>0),1+{next_one}/SUM({so_far}),"")'
    block = Calc("cumulative_growth", "From development year", decimals(2), factor, width=SIZE - 1, headers=AGES[:-1])
    sheet.table("Age-to-age factors", SIZE, [cohorts("factors"), block], key="loans_advanced")
    book.define("age_to_age_factors", "cumulative_growth[$5:$8,$2:$6]")
    fitted = "TRI_SEPARATION_FITTED(relative_frequency)"
    triangle(sheet, "separation_fitted", "Fitted frequency", WHOLE, fitted, key="", total="separation_fitted_total")

    def on_diagonal(name: str, label: str, format: str, cells: str) -> Calc:
        formula = f'IF(COUNTIF(cell_year,{{experience_year}}),SUMIF(cell_year,{{experience_year}},{cells}),"")'
        return Calc(name, label, format, formula, key="experience_year")

    sheet = book.sheet("By year", "The pattern, the index and the model by year", "Sections 2 and 9.1.")
    sheet.table(
        "Separation, and claims against the model",
        PERIODS,
        [
            Calc("separation_age", "Development year", PLAIN, "{i}-1", key="separation_development"),
            Spill(
                "TRI_SEPARATION(relative_frequency)",
                [Calc("separation_development", "Share, r", decimals(2)), Calc("yearly_index", "Index, lambda", WHOLE)],
            ),
            Calc("experience_year", "Experience year", PLAIN, "first_advance_year+{i}-1", key="yearly_index"),
            on_diagonal("actual_by_year", "Actual claims", WHOLE, "cell_claims"),
            on_diagonal("model_by_year", "Model claims", WHOLE, "cell_model"),
        ],
    )
    # The paper's experience starts in its fifth year.
    book.define("separation_index", "yearly_index[$5:]")
    book.define("actual_claims_by_experience_year", "actual_by_year[$5:]")
    book.define("model_claims_by_experience_year", "model_by_year[$5:]")


def _frequency(affordability: str, growth: str) -> str:
    """A cell's expected claims for each loan."""
    return (
        f"{{risk_mix_factor}}*{{age_shape[j]}}*({affordability})^{{coefficients[$4]}}*({growth})^{{coefficients[$5]}}"
    )


def _model(book: Template) -> None:
    sheet = book.sheet("Model", "The claim frequency model", "Section 8.1 and formula (8.2).")
    choice = one_of("selected", "fitted")
    sheet.fields(
        "Selected coefficients",
        [
            Input("coefficients_used", "Coefficients to use", TEXT, choice, value="selected", keep=True),
            *(Input(f"coef_{name}", label, COEFFICIENT, keep=True) for name, label in TERMS.items()),
            Calc("frequency_constant_per_thousand", "1,000 exp(constant)", decimals(3), "1000*EXP(coef_constant)"),
        ],
    )
    book.define("selected_coefficients", "coef_constant", "coef_log_property_growth")
    sheet.lines(
        "Areas, against area 1. They enter only through the risk mix",
        3,
        [
            Input("coef_area", "Coefficient", COEFFICIENT, keep=True),
            Calc("area_relativities", "Relativity", COEFFICIENT, "EXP({coef_area})"),
        ],
        header=["Area 2", "Area 3", "Area 4"],
    )
    used = 'IF(coefficients_used="fitted",{fitted_coefficients},INDEX(selected_coefficients,{i}))'
    sheet.table(
        "Poisson regression on the cells of Claims",
        len(TERMS),
        [
            Labels("term", "Term", TEXT, ["Constant", "j", "ln(j + 1/2)", "ln A", "ln G"]),
            Spill(
                "RESERVE_POISSON_FIT(cell_claims,cell_predictors,cell_exposure)",
                [
                    Calc("fitted_coefficients", "Fitted", COEFFICIENT),
                    Calc("standard_errors", "Standard error", COEFFICIENT),
                    Calc("scaled_errors", "Scaled for dispersion", COEFFICIENT),
                    Calc("deviances", "Deviance, to this term", decimals(1)),
                ],
            ),
            Calc("coefficients", "In use", COEFFICIENT, used, strong=True),
        ],
    )
    sheet.fields(
        "The model in use against the data",
        [
            Calc(
                "actual_over_model",
                "Actual claims over the model's",
                percent(1),
                "SUM(claim_counts)/SUM(model_claim_counts)",
            ),
            Input("allowed_miss", "Largest miss allowed", percent(0), above(0), value=0.15, keep=True),
            Calc(
                "first_standardized_residual",
                "First year of advance's residual",
                decimals(2),
                "({cohort_claims[$1]}-{model_claims_by_advance_year[$1]})/SQRT({model_claims_by_advance_year[$1]})",
            ),
        ],
    )
    book.check(
        "Model: its claims are close to the actual total",
        "ABS(actual_over_model-1)<=allowed_miss",
        'Model: the selected coefficients do not suit these claims. Change them, or choose "fitted"',
    )

    sheet = book.sheet("Model claims", "The model's claims in the observed cells", "Section 9.1.")
    counts = f"{{exposure}}*{_frequency('{affordability_factor}', '{growth_factor}')}"
    triangle(sheet, "model_claim_counts", "Claims", decimals(1), counts, total="model_claims_by_advance_year")
    frequency = "loan_unit*{model_claim_counts}/{exposure}"
    triangle(
        sheet, "model_relative_frequency", "Claim frequency", WHOLE, frequency, total="model_relative_frequency_total"
    )


def _forecast(book: Template) -> None:
    def by_cohort(name: str, label: str, format: str, formula: str, note: str) -> Calc:
        return Calc(name, label, format, formula, note=note, total="sum", strong=note == "amount")

    sheet = book.sheet("Forecast", "Claims still to come", "On the loans already advanced, under each scenario.")
    ratios = "loan_size_ratio_past_claims_total{}loan_size_ratio_model_claims_total".format
    loading = f"IF(COUNT({ratios(',')})=2,{ratios('/')},1)"
    note = "Section 9.3. It is 1 without the ratios."
    sheet.fields("Larger loans claim more", [Calc("loan_size_loading", "Loading", decimals(3), loading, note=note)])
    future = "({i}+projected_headers>latest_period)*(projected_headers<=last_age)"
    separated = f"{{loans_advanced}}/loan_unit*SUMPRODUCT({future},{{projected[0,:]}})"
    columns = [by_cohort("separation_claims", "Separation", decimals(1), separated, "claims")]
    for name in SCENARIOS:
        columns += [
            by_cohort(
                f"{name}_claims", f"{name.title()} scenario", decimals(1), f"SUM({{{name}_counts[0,:]}})", "claims"
            ),
            by_cohort(f"{name}_amount", f"{name.title()} scenario", WHOLE, f"SUM({{{name}_amounts[0,:]}})", "amount"),
        ]
    sheet.table("By year of advance", SIZE, [cohorts("forecast"), *columns], key="loans_advanced")
    sheet.note(
        "The separation method has no claims beyond the last development year that has data, and its last shares may "
        "rest on very few: in the paper, on one. The model is a guess where A or G goes outside its past values."
    )
    book.check(
        "Forecast: no year has more claims than loans",
        "+".join(
            f"SUM(IF(ISNUMBER({name}_claims),--({name}_claims+cohort_claims>loans_advanced),0))" for name in SCENARIOS
        )
        + "=0",
        "Forecast: a scenario gives more claims than loans, so it is too severe for the model",
    )

    sheet = book.sheet("Scenarios", "Each scenario's future cells", "Claims, and their amounts.")
    for n, name in enumerate(SCENARIOS, 1):
        affordability, growth = (
            f"INDEX({{{path}_path[:,${n}]}},{PERIOD})/{{{path}_path[0,${n}]}}" for path in ("affordability", "price")
        )
        counts = f"{{loans_advanced}}*{_frequency(affordability, growth)}"
        counts = f'IF(AND({PERIOD}>latest_period,{{j}}-1<=last_age),{counts},"")'
        triangle(sheet, f"{name}_counts", f"{name.title()} scenario: claims", decimals(1), counts, key="loans_advanced")
        ratio = f"(ratio_constant+ratio_slope*{growth})"
        amounts = f"{{{name}_counts}}*loan_size_loading*{{average_loan}}*{ratio}"
        triangle(sheet, f"{name}_amounts", f"{name.title()} scenario: amounts", WHOLE, amounts, key=f"{name}_counts")


def _workings(book: Template) -> None:
    def path(name: str, label: str, history: str, lag: int) -> Calc:
        shocked = f"latest_period+{1 + lag}"
        grown = f"{{{name}_path[-1,0]}}*(1+IF({{i}}={shocked},{{{name}_shock}},{{{name}_growth}}))"
        formula = f"IF({{i}}<{shocked},{history},{grown})"
        headers = [name.title() for name in SCENARIOS]
        return Calc(f"{name}_path", label, decimals(1), formula, first=history, width=len(headers), headers=headers)

    book.sheet("Paths", "The indexes, past and future", "Under each scenario.").table(
        "By experience year",
        PERIODS,
        [
            Calc("path_year", "Year", PLAIN, 'IF({i}<=COUNT(loans_advanced)+last_age,first_advance_year+{i}-1,"")'),
            path("price", "House prices", "{housing_price_index}", 0),
            path("affordability", "Affordability a year before", "{affordability[i+1]}", 1),
        ],
        key="path_year",
    )

    sheet = book.sheet("Workings", subtitle="What the separation method and the model read.")
    shape = "EXP({coefficients[$1]}+{coefficients[$2]}*{shape_age})*({shape_age}+1/2)^{coefficients[$3]}"
    header = Labels("shape_age", "Development year", PLAIN, AGES)
    sheet.lines(
        "The model where A, G and the risk mix are 1",
        SIZE,
        [Calc("age_shape", "Claims a loan", decimals(5), shape)],
        header=header,
    )
    exposure = f"{{loans_advanced}}*IF({PERIOD}=first_period,first_year_months/12,1)"
    triangle(sheet, "exposure", "Loan-years observed", WHOLE, exposure)
    for name, title, index in (
        ("affordability_factor", "A, the change in affordability", "home_affordability_index"),
        ("growth_factor", "G, the change in house prices", "housing_price_index"),
    ):
        triangle(sheet, name, title, decimals(3), f"INDEX({index},{PERIOD})/INDEX({index},{{i}})")
    projected = "TRI_SEPARATION_FITTED(relative_frequency,,separation_trend)"
    triangle(sheet, "projected", "Frequency by the separation method, with its trend", WHOLE, projected, key="")
