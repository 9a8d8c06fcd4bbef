"""The sheets of the template for Mahler (1993) that estimate primary and excess credibility, and test the plan."""

from random import Random

from workbooks.source.kit import (
    ANY_NUMBER,
    GENERAL,
    WHOLE,
    Calc,
    Input,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
    points,
)

BANDS, RISKS, YEARS = 15, 500, 4
SHARE = percent(1)
PARTS = ("primary", "excess", "covariance")
MOMENTS = {f"{level}_{part}": (level.title(), part) for level in ("between", "within") for part in PARTS}


def to_step(formula: str, step: str) -> str:
    return f"ROUND({formula}/{step},0)*{step}"


def revised_plan(name: str, expected: str, state: str, note: str = "") -> tuple[Spill, Calc, Calc, Calc, Calc]:
    """The columns for some sizes of risk: the unrounded W, B and C; then B, W and the two credibilities."""
    size, ballast = f"{{{expected}}}", f"{{{name}_b}}"
    constants = f"{state}_primary_ijk,{state}_excess_ijk,minimum_ballast,minimum_excess_ballast,minimum_weight"
    formats = {"w": decimals(4), "b": WHOLE, "c": WHOLE}
    unrounded = [Calc(f"{name}_exact_{c}", c.upper(), format, note="unrounded") for c, format in formats.items()]
    weight = to_step(f"({size}+{ballast})/({size}+{{{name}_exact_c}})", "weight_rounding")
    return (
        Spill(f"XMOD_WEIGHT_BALLAST({expected},{constants})", unrounded),
        Calc(f"{name}_b", "B", WHOLE, to_step(f"{{{name}_exact_b}}", "ballast_rounding"), note=note),
        Calc(f"{name}_w", "W", decimals(2), f"MEDIAN(minimum_weight,1,{weight})", note=note),
        Calc(f"{name}_primary", "Primary Z", SHARE, f"{size}/({size}+{ballast})", note=note),
        Calc(f"{name}_excess", "Excess Z", SHARE, f"{{{name}_w}}*{{{name}_primary}}", note=note),
    )


def add_split_credibility(book: Template) -> None:
    _risks(book)
    _estimates(book)
    _study(book)
    _test(book)


def _invented_risks() -> dict[str, list[list[float]]]:
    """Risks of one size over three years. Claims arrive at random, and are split at 5,000."""
    random = Random(1993)
    blocks: dict[str, list[list[float]]] = {"expected": [], "primary": [], "excess": []}
    for _ in range(150):
        expected = round(random.uniform(50_000, 80_000), -2)
        frequency = expected / 4400 * random.lognormvariate(-0.06, 0.35)
        mu, years = random.normalvariate(6.9, 0.45), []
        for _ in range(3):
            claims, time = [], random.expovariate(frequency)
            while time < 1:
                claims.append(min(round(random.lognormvariate(mu, 1.9)), 50_000))
                time += random.expovariate(frequency)
            primary = sum(min(claim, 5000) for claim in claims)
            years.append((expected, primary, sum(claims) - primary))
        for block, row in zip(blocks.values(), zip(*years, strict=True), strict=True):
            block.append(list(row))
    return blocks


def _risks(book: Template) -> None:
    def block(part: str, value: list[list[float]]) -> Input:
        valid, years = above(0) if part == "expected" else at_least(0), range(1, YEARS + 1)
        return Input(
            f"yearly_{part}", f"{part.title()} losses, by year", WHOLE, valid, value=value, width=YEARS, headers=years
        )

    subtitle = "A row for each risk of one size band. Leave a missing year blank. The sample is invented."
    blocks = [block(part, value) for part, value in _invented_risks().items()]
    book.sheet("Risks", "Losses by risk and year", subtitle).table("Experience", RISKS, blocks, room=True)
    book.check(
        "Risks: each year has all three amounts",
        'SUMPRODUCT(((yearly_expected="")<>(yearly_primary=""))+((yearly_expected="")<>(yearly_excess="")))=0',
        "Risks: a year lacks its expected, primary or excess losses. Enter 0 for no losses",
    )


def _pair(name: str, note: str, arguments: str) -> Spill:
    labels = {"primary_credibility": "Primary Z", "excess_credibility": "Excess Z", "efficiency": "Efficiency"}
    return Spill(
        f"CRED_SPLIT({arguments})", [Calc(f"{name}_{c}", label, SHARE, note=note) for c, label in labels.items()]
    )


def _estimates(book: Template) -> None:
    sheet = book.sheet(
        "Estimates", "Credibilities from the risks' data", "Appendix A. Losses are over expected losses."
    )
    sheet.fields(
        "The plan", [Input("period_years", "Years in the experience period", GENERAL, above(0), value=3, keep=True)]
    )
    ratios = ",".join(f'IF(yearly_expected="","",yearly_{part}/yearly_expected)' for part in PARTS[:2])
    yearly = [Calc(f"one_year_{name}", level, decimals(4), note=part) for name, (level, part) in MOMENTS.items()]
    sheet.table("Variances for one year", 1, [Spill(f"CRED_SPLIT_VARIANCES({ratios})", yearly)])
    period = [
        Calc(
            f"period_{name}", level, decimals(4), f"one_year_{name}" + "/period_years" * (level == "Within"), note=part
        )
        for name, (level, part) in MOMENTS.items()
    ]
    sheet.table("For the experience period, as Study takes them", 1, period)
    arguments = ",".join(item.name for item in period)
    pairs = [_pair("own_joint", "joint", arguments), _pair("own_capped", "capped", f"{arguments},1")]
    sheet.table("Least squares credibilities, and with primary held to 1", 1, pairs)
    sheet.note(
        "A variance between risks that is estimated below zero gives that part no credibility. A correlation between "
        "risks that is estimated above 1 is taken as 1. Either is a sign of too few risks."
    )


def _study(book: Template) -> None:
    def correlation(level: str) -> Calc:
        primary, excess, covariance = (f"{{{level}_{part}}}" for part in PARTS)
        formula = f'IF(MIN({primary},{excess})>0,{covariance}/SQRT({primary}*{excess}),"")'
        return Calc(f"{level}_correlation", level.title(), decimals(3), formula, note="correlation")

    moments = [
        Input(
            name, level, decimals(3), ANY_NUMBER if level == "Between" or part == "covariance" else above(0), note=part
        )
        for name, (level, part) in MOMENTS.items()
    ]
    subtitle = "Exhibit A.1. The within figures are for the whole experience period."
    book.sheet("Study", "Variances by size of risk", subtitle).table(
        "Between and within risks",
        BANDS,
        [
            Input("study_size_bands", "Expected losses", WHOLE, above(0), width=2, headers=["From", "To"]),
            *moments,
            correlation("between"),
            correlation("within"),
        ],
        key="between_primary",
        room=True,
    )
    book.check(
        "Study: each band has both its ends",
        "COUNT(study_size_bands)=2*COUNT(between_primary)",
        "Study: a band lacks one of its ends",
    )


def _test(book: Template) -> None:
    def separate(part: str) -> Calc:
        between = f"MAX({{between_{part}}},0)"
        formula = f"{between}/({between}+{{within_{part}}})"
        return Calc(f"separate_{part}_credibility", f"{part.title()} Z", SHARE, formula, note="separate")

    sheet = book.sheet("Test", "Estimated credibilities against the plan's", "Exhibits A.2 and 7.")
    arguments = ",".join(MOMENTS)
    sheet.table(
        "From the study",
        BANDS,
        [
            Calc("band_middle", "Middle of band", WHOLE, "AVERAGE({study_size_bands[0,:]})"),
            separate("primary"),
            separate("excess"),
            _pair("joint", "joint", arguments),
            _pair("capped", "capped", f"{arguments},1"),
        ],
        key="between_primary",
    )
    unrounded, *plan = revised_plan("band", "band_middle", "study")
    middle = Calc("plan_middle", "Middle of band", WHOLE, "{band_middle}")
    sheet.table("From the revised plan", BANDS, [middle, *plan, unrounded], key="between_primary")
    book.define("study_plan_credibility", "band_primary", "band_excess")
    series = [
        line("band_primary", "Primary, plan"),
        line("band_excess", "Excess, plan"),
        points("capped_primary_credibility", "Primary, study"),
        points("capped_excess_credibility", "Excess, study"),
    ]
    sheet.chart(
        "The plan and the capped estimates", "band_middle", series, "Expected losses", "Credibility", log_x=True
    )
