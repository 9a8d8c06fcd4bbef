"""Dean (1997): standards for full credibility, and a credibility-weighted rate indication."""

from workbooks.source.kit import (
    ANY_TEXT,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Labels,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
    points,
    whole,
)

NAME = "1997-dean-credibility-introduction"
YEARS, STATES, POINTS = 20, 6, 100
CENTS = decimals(2)
PAPER_YEARS = [1990, 1991, 1992, 1993, 1994]


def build() -> Template:
    book = Template(
        NAME,
        title="An introduction to credibility",
        job="Set a standard for full credibility, and weight a rate indication against a complement",
        topic="Credibility and experience rating",
        method=[
            "Experience is fully credible once its losses are likely to fall within a margin of their mean. That takes "
            "(z / margin)^2 (variance-to-mean ratio of the count + CV^2 of a claim) expected claims.",
            "A smaller volume gets the square root of its share of the standard. The rate change is the credibility "
            "times the state's own indication, plus the rest times the trend in loss ratios.",
        ],
        use=[
            "Set the probability and the margin on Inputs, read the standard on Standards, and select one. The "
            "selected standards do not follow the calculated ones.",
            "Put each state's or class's premium and loss ratios on States, at current rates and trended. Give the "
            "premium for full credibility in the same unit. Read the result on Indication.",
        ],
        caveats=[
            "Table 3 rounds the loss ratio to a whole percent before it is used. The unrounded result is shown too.",
            "The claim size CV is not printed: 4.27 gives about the paper's 5,200 claims. Bühlmann's K and the smaller "
            "volume are invented. The paper's figures are sketches, so ours are drawn from these inputs.",
        ],
    )
    _inputs(book)
    _data(book)
    _indication(book)
    _standards(book)
    _figures(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The basis. The data is on States and Pure premiums.")
    sheet.fields(
        "Rate indication",
        [
            Input("permissible_loss_ratio", "Permissible loss ratio", percent(1), above(0)),
            Input(
                "full_credibility_premium",
                "Premium for full credibility",
                WHOLE,
                above(0),
                note="In the unit used on States",
            ),
            Input("loss_ratio_trend", "Trend in loss ratios", percent(1), above(-1, 1), note="Takes the complement"),
            Input(
                "loss_ratio_places",
                "Decimal places in a loss ratio",
                PLAIN,
                whole(1, 10),
                value=2,
                keep=True,
                note="2 is a whole percent",
            ),
        ],
    )
    sheet.fields(
        "Standard for full credibility",
        [
            Input("probability", "Probability, P", percent(1), above(0, 0.9999), value=0.9, keep=True),
            Input("error_margin", "Margin, k", percent(1), above(0, 1), note="On either side of the mean", keep=True),
            Input(
                "severity_cv", "CV of claim size", decimals(2), at_least(0), value=4.27, note="0 for frequency alone"
            ),
            Input(
                "variance_to_mean",
                "Count's variance over its mean",
                decimals(2),
                at_least(0),
                value=1,
                keep=True,
                note="1 for Poisson; 0 for severity alone",
            ),
            Input("claim_standard", "Selected standard", WHOLE, above(0), note="Claims"),
            Input(
                "premium_per_claim",
                "Premium for each claim",
                WHOLE,
                above(0),
                note="To restate the standard in premium",
            ),
            Input("expected_pure_premium", "Expected pure premium", CENTS, above(0)),
        ],
    )
    book.check(
        "Inputs: counts or sizes vary",
        "severity_cv+variance_to_mean>0",
        "Inputs: the CV of claim size and the count's variance cannot both be 0",
    )
    sheet.fields(
        "A standard restated at another margin",
        [
            Input("statewide_standard", "Statewide standard", WHOLE, above(0), note="Exposure"),
            Input("statewide_error_margin", "Its margin", percent(1), above(0)),
            Input("territory_error_margin", "Margin for a territory", percent(1), above(0)),
        ],
    )
    sheet.fields(
        "For the figures",
        [
            Input("smaller_volume", "A smaller volume", WHOLE, at_least(1), value=300, note="Claims", keep=True),
            Input("buhlmann_k", "Bühlmann's K", WHOLE, at_least(0), value=750, note="Claims", keep=True),
        ],
    )


def _data(book: Template) -> None:
    names = Input("state_name", "State", TEXT, ANY_TEXT, value=["Small state", "Large state"], optional=True)
    again = Calc("loss_ratio_state", "", TEXT, '{state_name}&""')
    book.sheet("States", "Experience by state", f"Table 3. There is room for {STATES} states or classes.").table(
        "Premium and loss ratios",
        YEARS,
        [
            Input("state_year", "Year", PLAIN, ANY_TEXT, value=PAPER_YEARS, optional=True),
            Input("earned_premium", "Earned premium", WHOLE, at_least(0), width=STATES, headers=names),
            Input("loss_ratios", "Loss ratio", percent(1), at_least(0), width=STATES, headers=again),
        ],
        room=True,
    )
    book.check(
        "States: each premium has a loss ratio",
        'SUMPRODUCT(--((earned_premium="")<>(loss_ratios="")))=0',
        "States: a premium has no loss ratio, or a loss ratio has no premium",
    )

    sheet = book.sheet("Pure premiums", subtitle="Table 1. How far one year can stray from the mean.")
    sheet.table(
        "Losses for each unit of exposure",
        YEARS,
        [
            Input("exposure_year", "Year", PLAIN, ANY_TEXT, value=PAPER_YEARS, optional=True),
            Input("insured_trucks", "Exposure", WHOLE, above(0), total="sum"),
            Input("incurred_losses", "Incurred losses", WHOLE, at_least(0), total="sum"),
            Calc(
                "pure_premium",
                "Pure premium",
                CENTS,
                "{incurred_losses}/{insured_trucks}",
                total="incurred_losses_total/insured_trucks_total",
            ),
        ],
        key="insured_trucks",
        room=True,
    )


def _indication(book: Template) -> None:
    def weighted(indication: str) -> str:
        return f"{{state_credibility}}*{indication}+(1-{{state_credibility}})*loss_ratio_trend"

    premium, losses = "SUM({earned_premium[:,0]})", "SUMPRODUCT({earned_premium[:,0]},{loss_ratios[:,0]})"
    credibility = "CRED_CLASSICAL(total_earned_premium,full_credibility_premium)"
    # The inner ROUND keeps a ratio of exactly 42.5% from falling just short of the half.
    rounded = "ROUND(ROUND({exact_loss_ratio},10),loss_ratio_places)"
    unrounded = weighted("({exact_loss_ratio}/permissible_loss_ratio-1)")
    book.sheet("Indication", "Credibility-weighted rate indication", "Table 3 and the text after it.").lines(
        "Rate change by state",
        STATES,
        [
            Calc("total_earned_premium", "Earned premium", WHOLE, f'IF({premium}>0,{premium},"")'),
            Calc("exact_loss_ratio", "Loss ratio", percent(2), losses + "/{total_earned_premium}"),
            Calc("state_credibility", "Credibility", percent(1), credibility, spill=True),
            Divider("From the rounded loss ratio, as in the paper"),
            Calc("five_year_loss_ratio", "Rounded loss ratio", percent(2), rounded),
            Calc("state_indication", "Own indication", percent(1), "{five_year_loss_ratio}/permissible_loss_ratio-1"),
            Calc("weighted_indication", "Weighted indication", percent(1), weighted("{state_indication}"), strong=True),
            Divider("With no rounding"),
            Calc("exact_indication", "Weighted indication", percent(1), unrounded, strong=True),
        ],
        header=Calc("indication_state", "", TEXT, '{state_name}&""'),
        key="total_earned_premium",
    )


def _standards(book: Template) -> None:
    sheet = book.sheet("Standards", "Standards for full credibility", "The example of Figure 4, and Table 5.")
    standard = "CRED_FULL_STANDARD({},{},severity_cv,variance_to_mean)".format
    restated = "statewide_standard*(statewide_error_margin/territory_error_margin)^2"
    sheet.fields(
        "At the chosen probability and margin",
        [
            Calc("indicated_standard", "Claims needed", WHOLE, standard("probability", "error_margin"), strong=True),
            Calc("premium_standard", "Selected standard, in premium", WHOLE, "claim_standard*premium_per_claim"),
            Calc("band_low", "Pure premium, low end", CENTS, "expected_pure_premium*(1-error_margin)"),
            Calc("band_high", "Pure premium, high end", CENTS, "expected_pure_premium*(1+error_margin)"),
            Calc("territory_standard", "Standard for a territory", WHOLE, restated, note="Exposure, by 1 / k^2"),
        ],
    )
    book.define("pure_premium_band", "band_low", "band_high")
    margins = Labels("other_margins", "", percent(1), [0.025, 0.05, 0.075, 0.1, 0.15])
    grid = standard("other_probabilities", "other_margins")
    sheet.table(
        "Claims needed at other probabilities and margins",
        4,
        [
            Labels("other_probabilities", "Probability", percent(0), [0.8, 0.9, 0.95, 0.99]),
            Calc("other_standards", "Margin", WHOLE, grid, width=5, headers=margins, spill=True),
        ],
    )


def _figures(book: Template) -> None:
    def density(name: str, label: str, claims: str) -> Calc:
        cv = f"SQRT((variance_to_mean+severity_cv^2)/{claims})"
        formula = f'DIST_PDF(observed_pure_premium,DIST_FROM_MOMENTS("gamma",expected_pure_premium,{cv}))'
        return Calc(name, label, decimals(5), formula, note="density", spill=True)

    figures = book.sheet("Figures", subtitle="After Figures 1 to 4. Their points are on Curves.")
    spread = [
        line("full_density", "Selected standard"),
        line("smaller_density", "Smaller volume"),
        points("band_density", "Within the margin"),
    ]
    title = "Figures 1, 2 and 4. The spread of the observed pure premium"
    figures.chart(title, "observed_pure_premium", spread, "Observed pure premium", "Density")
    formulas = [line("classical_curve", "Classical"), line("buhlmann_curve", "Bühlmann")]
    figures.chart("Figure 3. Two formulas for credibility", "curve_claims", formulas, "Claims", "Credibility", y_max=1)

    in_band = 'IF(ROUND(ABS({curve_multiple}-1),9)<=error_margin,{full_density},"")'
    book.sheet("Curves", subtitle="The points of the figures. The densities are gamma.").table(
        "Densities and credibilities",
        POINTS,
        [
            Labels("curve_multiple", "Multiple", decimals(2), [2 * point / POINTS for point in range(1, POINTS + 1)]),
            Calc("observed_pure_premium", "Pure premium", WHOLE, "{curve_multiple}*expected_pure_premium"),
            density("full_density", "Selected standard", "claim_standard"),
            density("smaller_density", "Smaller volume", "smaller_volume"),
            Calc("band_density", "Within the margin", decimals(5), in_band),
            Calc("curve_claims", "Claims", WHOLE, "{curve_multiple}*claim_standard"),
            Calc("classical_curve", "Classical", percent(1), "CRED_CLASSICAL(curve_claims,claim_standard)", spill=True),
            Calc("buhlmann_curve", "Bühlmann", percent(1), "CRED_BUHLMANN(curve_claims,buhlmann_k)", spill=True),
        ],
    )
