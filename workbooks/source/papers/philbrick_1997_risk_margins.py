"""Philbrick (1997): assets for a target policyholder deficit, and the risk margin through run-off."""

from workbooks.source.kit import (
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
    one_of,
    percent,
)

NAME = "1997-philbrick-risk-margins"
YEARS = 50
MONEY = decimals(2)
TARGETS = [0.0001, 0.0003, 0.001, 0.003, 0.005, 0.01, 0.02, 0.03]


def build() -> Template:
    book = Template(
        NAME,
        title="Risk margins in run-off",
        job="Set assets to a target policyholder deficit, and split the margin between policyholders and investors",
        topic="Risk loads",
        method=[
            "The expected policyholder deficit is the mean of the loss above the assets. The asset factor is the "
            "assets, for each unit of discounted loss, that hold it to a target share of the expected loss.",
            "The assets above the discounted loss are the broad margin. Policyholders pay the narrow margin, which is "
            "what lets investors earn their required return. Investors supply the rest as surplus.",
        ],
        use=[
            "Enter the expected payments and the coefficient of variation of the unpaid loss. If the loss grows less "
            "certain as it runs off, give later years their own coefficient.",
            "Run-off proves the result twice: by the paper's second formula, and by each year's return on surplus.",
        ],
        caveats=[
            "The target is a share of the expected loss, not a chance of ruin. A small coefficient or a high target "
            "can put the factor below 1, and the margins are then negative.",
            "The errata's sums discount by j + 1 years, which is right only at the start. At time t we use j - t + 1.",
        ],
    )
    _inputs(book)
    _assets(book)
    _run_off(book)
    _figures(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The errata print only the coefficient and the target. The rest is inferred.")
    sheet.fields("Unpaid loss", [Input("loss_cv", "Coefficient of variation", decimals(5), above(0))])
    families = one_of("lognormal", "gamma", "normal")
    sheet.fields(
        "Basis",
        [
            Input("loss_family", "Distribution", TEXT, families, value="lognormal", keep=True),
            Input("deficit_ratio", "Target deficit", percent(2), above(0, 1), note="Of the expected loss", keep=True),
            Input("interest_rate", "Interest rate", percent(2), above(-1, 1), note="Earned on the assets", keep=True),
            Input("required_return", "Required return", percent(2), above(-1, 1), note="On surplus", keep=True),
            Input("payment_timing", "Time of payment", decimals(2), FRACTION, note="0.5 is mid-year", keep=True),
        ],
    )
    sheet.table(
        "Payments",
        YEARS,
        [
            Labels("payment_year", "Year", PLAIN, range(1, YEARS + 1)),
            Input("expected_payments", "Expected payment", MONEY, at_least(0)),
            Input(
                "yearly_cv",
                "Coefficient of the loss then unpaid",
                decimals(5),
                above(0),
                note="if it differs",
                value=[],
                optional=True,
            ),
        ],
        room=True,
        gaps=False,
    )


def _assets(book: Template) -> None:
    sheet = book.sheet("Assets", "Assets for the target deficit", "The corrections to pages 26, 27 and 36.")
    single_payment = "asset_factor*{expected_payments[$1]}/(1+interest_rate)^payment_timing"
    sheet.fields(
        "For each unit of discounted loss",
        [
            Calc("loss_distribution", "Loss", TEXT, "DIST_FROM_MOMENTS(loss_family,1,loss_cv)"),
            Calc(
                "asset_factor",
                "Asset factor",
                decimals(6),
                "RISKLOAD_DEFICIT_ASSETS(deficit_ratio,loss_distribution)",
                strong=True,
            ),
            Calc("expected_deficit", "Expected deficit", percent(3), "DIST_EXCESS(asset_factor,loss_distribution)"),
            Calc("deficit_chance", "Chance of any deficit", percent(2), "DIST_SF(asset_factor,loss_distribution)"),
        ],
    )
    sheet.fields("For the first year's payment alone", [Calc("single_payment_assets", "Assets", MONEY, single_payment)])
    sheet.table(
        "Other targets",
        len(TARGETS),
        [
            Labels("target", "Target deficit", percent(2), TARGETS),
            Calc(
                "target_factor",
                "Asset factor",
                decimals(4),
                "RISKLOAD_DEFICIT_ASSETS(target,loss_distribution)",
                spill=True,
            ),
            Calc(
                "target_chance",
                "Chance of any deficit",
                percent(2),
                "DIST_SF(target_factor,loss_distribution)",
                spill=True,
            ),
        ],
    )


def _run_off(book: Template) -> None:
    factors = "RISKLOAD_DEFICIT_ASSETS(deficit_ratio,DIST_FROM_MOMENTS(loss_family,1,run_off_cv))"
    margins = "RISKLOAD_RUNOFF_MARGIN(payment,run_off_factor,interest_rate,required_return,payment_timing)"
    grown = "({unpaid_loss}+{broad_margin})*(1+interest_rate)-{payment}*(1+interest_rate)^(1-payment_timing)"
    subtitle = "The corrections to pages 37, 38 and 79. Values are at the start of each year."
    book.sheet("Run-off", "The risk margin through run-off", subtitle).table(
        "By year",
        YEARS,
        [
            Calc("year", "Year", PLAIN, "{payment_year}"),
            Calc("payment", "Expected payment", MONEY, "{expected_payments}"),
            Calc("run_off_cv", "Coefficient of variation", decimals(5), 'IF({yearly_cv}="",loss_cv,{yearly_cv})'),
            Calc("run_off_factor", "Asset factor", decimals(6), factors, spill=True),
            Spill(
                margins,
                [
                    Calc("unpaid_loss", "Discounted unpaid loss", MONEY, note="L"),
                    Calc("broad_margin", "Broad margin", MONEY, note="BRM"),
                    Calc("narrow_margin", "Narrow margin", MONEY, note="NRM", strong=True),
                    Calc("surplus", "Surplus", MONEY, note="SRM"),
                ],
            ),
            Calc(
                "second_narrow_margin",
                "Narrow margin again",
                MONEY,
                "(required_return-interest_rate)*NPV(interest_rate,{surplus[0:]})",
                note="from SRM",
            ),
            Calc(
                "released",
                "To investors at the year's end",
                MONEY,
                grown + "-SUM({unpaid_loss[1]},{narrow_margin[1]})",
                last=grown,
            ),
            Calc("surplus_return", "Return on surplus", percent(2), 'IF({surplus}=0,"",{released}/{surplus}-1)'),
        ],
        key="expected_payments",
    )
    opening = {
        "discounted_losses": "unpaid_loss",
        "broad_risk_margin": "broad_margin",
        "narrow_risk_margin": "narrow_margin",
        "narrow_margin_from_surplus": "second_narrow_margin",
        "surplus_risk_margin": "surplus",
    }
    for figure, column in opening.items():
        book.define(figure, f"{column}[$1]")
    book.check(
        "Run-off: both formulas give the same narrow margin",
        "ABS(narrow_risk_margin-narrow_margin_from_surplus)<=1E-9*discounted_losses",
        "Run-off: the two formulas for the narrow margin differ",
    )


def _figures(book: Template) -> None:
    sheet = book.sheet("Figures", subtitle="The margins at the start of each year, and the assets for other targets.")
    margins = [line("broad_margin", "Broad margin"), line("surplus", "Surplus"), line("narrow_margin", "Narrow margin")]
    sheet.chart("The margins in run-off", "year", margins, "Year", "Margin", x_min=1, x_format=GENERAL, y_format=WHOLE)
    factor = [line("target_factor", "Asset factor")]
    sheet.chart("What a smaller deficit costs", "target", factor, "Target deficit", "Asset factor", x_format=percent(1))
