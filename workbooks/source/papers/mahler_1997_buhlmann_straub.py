"""The Bühlmann-Straub sheets of the template for Mahler (1997). The paper has no such example."""

from random import Random

from workbooks.source.kit import (
    ANY_NUMBER,
    ANY_TEXT,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Spill,
    Template,
    at_least,
    decimals,
    percent,
)

RISKS, YEARS = 100, 10


def _invented_risks() -> tuple[list[list[float | None]], ...]:
    """Loss ratios and premiums of eight risks over five years. Every third risk lacks its first year."""
    random = Random(1997)
    ratios: list[list[float | None]] = []
    weights: list[list[float | None]] = []
    for risk in range(8):
        size, true = random.lognormvariate(6, 0.9), random.lognormvariate(-0.45, 0.25)
        premiums = [None if risk % 3 == year + 2 else round(size * 1.05**year) for year in range(5)]
        ratios.append([p and round(true * random.lognormvariate(0, 5 / p**0.5), 3) for p in premiums])
        weights.append([*premiums])
    return ratios, weights


def add_buhlmann_straub(book: Template) -> None:
    ratios, weights = _invented_risks()
    names, years = [f"Risk {letter}" for letter in "ABCDEFGH"], range(1, YEARS + 1)
    book.sheet("Ratios", subtitle="Loss ratios, pure premiums or frequencies. The sample is invented.").table(
        "Ratios by risk and year",
        RISKS,
        [
            Input("risk_name", "Risk", TEXT, ANY_TEXT, value=names),
            Input("risk_ratios", "Year", decimals(3), ANY_NUMBER, value=ratios, width=YEARS, headers=years),
        ],
        room=True,
    )
    book.sheet("Weights", subtitle="The premium or exposure behind each ratio. The sample is invented.").table(
        "Weights by risk and year",
        RISKS,
        [
            Calc("weight_risk", "Risk", TEXT, "{risk_name}", key="risk_name"),
            Input("risk_weights", "Year", WHOLE, at_least(0), value=weights, width=YEARS, headers=years),
        ],
        room=True,
    )
    book.check(
        "Ratios and Weights: each ratio has a weight, and each weight above 0 a ratio",
        'SUM(IF(risk_ratios="",--(risk_weights>0),--(risk_weights="")))=0',
        "Ratios and Weights: a ratio has no weight, or a weight has no ratio",
    )

    sheet = book.sheet(
        "Bühlmann-Straub",
        "Bühlmann-Straub estimates for each risk",
        "Where the variance between risks is not above zero, K is blank and no risk has credibility.",
    )
    constants = [
        Calc("straub_k", "K", decimals(2)),
        Calc("straub_mean", "Complement", decimals(4)),
        Calc("straub_between", "Variance", decimals(6), note="between risks"),
        Calc("straub_within", "Variance", decimals(6), note="within risks"),
    ]
    sheet.table(
        "K, the complement and the two variances", 1, [Spill("CRED_VARIANCES(risk_ratios,risk_weights)", constants)]
    )
    mean = "SUMPRODUCT(risk_volume,{})/SUM(risk_volume)".format
    results = [
        Calc("risk_estimate", "Estimate", decimals(4), total=mean("risk_estimate"), strong=True),
        Calc("risk_credibility", "Credibility", percent(1)),
        Calc("risk_own_mean", "Own mean", decimals(4), total=mean("risk_own_mean")),
    ]
    sheet.table(
        "Each risk",
        RISKS,
        [
            Calc("straub_risk", "Risk", TEXT, "{risk_name}"),
            Spill("CRED_BUHLMANN_STRAUB(risk_ratios,risk_weights)", results),
            Calc("risk_volume", "Weight", WHOLE, "SUM({risk_weights[0,:]})", total="sum"),
        ],
        key="risk_name",
        total_label="All risks",
    )
