"""Mahler (1993): the tables and the modification of a split experience rating plan."""

from workbooks.source.kit import (
    FRACTION,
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
)
from workbooks.source.papers.mahler_1993_split_credibility import SHARE, add_split_credibility, revised_plan, to_step

NAME = "1993-mahler-experience-rating-credibility"
SIZES, CAPS, CLAIMS = 30, 6, 300
# I, J and K: the first and the last are amounts of money.
CONSTANTS = [WHOLE, decimals(2), WHOLE]


def build() -> Template:
    book = Template(
        NAME,
        title="Credibility in a split experience rating plan",
        job="Build a split plan's weights, ballasts and modification, and estimate its two credibilities from data",
        topic="Credibility and experience rating",
        method=[
            "With expected losses E and the ballast B, primary losses get the credibility E / (E + B). Excess losses "
            "get the weight W times that. The revised plan takes B and W from Z = (E + I) / (J E + I + K). The prior "
            "plan runs W up to 1 in a line.",
            "The variances and covariances of primary and excess losses, between and within risks, give the pair of "
            "credibilities with the least squared error. Where primary comes out above 1, it is held there.",
        ],
        use=[
            "The plan's constants on Inputs are those of 1991: replace them. Tables and Credits follow for the sizes "
            "on Sizes. Put one risk's claims on Modification.",
            "To test the plan, put the risks of one size band on Risks, and read their variances on Estimates. Copy "
            "those to a row of Study, and Test sets each band against the plan.",
        ],
        caveats=[
            "The plan rounds B, and then W, before it uses them. Smaller steps on Inputs undo that.",
            "Exhibit A.1 prints its variances to three places, so results from them miss Exhibit A.2 by up to 6 "
            "points. The risks behind it, and behind Exhibit D.1, are not published. Our sample risks are invented.",
        ],
    )
    _inputs(book)
    _sizes(book)
    _tables(book)
    _credits(book)
    _modification(book)
    add_split_credibility(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The two plans. The other data is on Sizes, Modification, Risks and Study.")
    sheet.fields(
        "Revised plan",
        [
            Input("state_reference_point", "State reference point, S", WHOLE, above(0), note="250 average claims"),
            Input("study_reference_point", "S in the state studied", WHOLE, above(0), note="For Test"),
            Input("revised_d_ratio", "D ratio", decimals(2), FRACTION, note="Primary share of expected losses"),
            Input("minimum_ballast", "Least ballast, B", WHOLE, at_least(0)),
            Input("minimum_excess_ballast", "Least excess ballast, C", WHOLE, at_least(0)),
            Input("minimum_weight", "Least weight, W", decimals(2), FRACTION),
            Input("ballast_rounding", "Rounding step of B", WHOLE, above(0), keep=True),
            Input("weight_rounding", "Rounding step of W", decimals(3), above(0, 1), note="In both plans", keep=True),
        ],
    )
    sheet.lines(
        "Its constants",
        3,
        [
            Input("primary_constants", "Primary", decimals(5), at_least(0)),
            Input("excess_constants", "Excess", decimals(5), at_least(0)),
        ],
        header=["I / S", "J", "K / S"],
    )
    book.check(
        "Inputs: each J is 1 or more",
        "MIN({primary_constants[$2]},{excess_constants[$2]})>=1",
        "Inputs: each J must be 1 or more, since 1 / J is the credibility of an infinite risk",
    )
    sheet.fields(
        "Prior plan",
        [
            Input("prior_weight_threshold", "Expected losses where W starts", WHOLE, at_least(0)),
            Input("self_rating_point", "Expected losses where W is 1", WHOLE, above(0)),
            Input("prior_ballast", "B where W is 0", WHOLE, at_least(0)),
            Input("prior_d_ratio", "D ratio", decimals(2), FRACTION),
        ],
    )
    book.check(
        "Inputs: the prior W starts below the self-rating point",
        "prior_weight_threshold<self_rating_point",
        "Inputs: the prior W must start at lower expected losses than those where it is 1",
    )
    sheet.lines(
        "Other D ratios to show",
        3,
        [
            Input("credit_d_ratios", "For small risks", decimals(2), FRACTION, keep=True),
            Input("limiting_d_ratios", "For an infinite risk", decimals(2), FRACTION, keep=True),
        ],
    )
    sheet.table(
        "Caps on the modification",
        CAPS,
        [
            Input("mod_cap_upper_bounds", "Expected losses up to", WHOLE, above(0), optional=True, rising=True),
            Input("mod_caps", "Cap", decimals(2), at_least(1), optional=True),
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Inputs: each cap has a size",
        'SUMPRODUCT(--((mod_caps="")<>(mod_cap_upper_bounds="")))=0',
        "Inputs: a cap has no size, or a size has no cap",
    )


def _sizes(book: Template) -> None:
    sheet = book.sheet("Sizes", subtitle="The expected losses of the experience period for which results are shown.")
    for name, title in {"expected_losses": "For Tables", "small_risk_expected_losses": "For Credits"}.items():
        sizes = Input(name, "Expected losses", WHOLE, above(0), keep=True)
        sheet.table(title, SIZES, [sizes], room=True, beside=bool(sheet.sections))


def _overall(d_ratio: str, plan: str) -> str:
    return f"{d_ratio}*{{{plan}_primary}}+(1-{d_ratio})*{{{plan}_excess}}"


def _tables(book: Template) -> None:
    sheet = book.sheet("Constants", "The revised plan's constants", "Section 2, and footnote 14.")
    scaled = "{{{}_constants}}*IF({{i}}=2,1,{}_reference_point)".format
    sheet.table(
        "Constants in money",
        3,
        [
            Labels("constant_name", "Constant", TEXT, ["I", "J", "K"]),
            *(
                Calc(f"{state}_{part}_ijk", part.title(), CONSTANTS, scaled(part, state), note=note)
                for state, note in (("state", "this state"), ("study", "state studied"))
                for part in ("primary", "excess")
            ),
        ],
    )
    book.define("credibility_parameters", "state_primary_ijk", "state_excess_ijk")
    sheet.fields(
        "Credibility of an infinite risk",
        [
            Calc("limit_primary", "Primary", SHARE, "1/{primary_constants[$2]}", note="1 / J"),
            Calc("limit_excess", "Excess", SHARE, "1/{excess_constants[$2]}"),
            Calc("limit_overall", "Overall", SHARE, _overall("revised_d_ratio", "limit")),
        ],
    )
    book.define("limiting_credibility", "limit_primary", "limit_overall")
    by_d_ratio = Calc("limiting_overall_by_d_ratio", "Overall", SHARE, _overall("{limiting_d_ratios}", "limit"))
    header = Calc("limit_d_ratio", "D ratio", decimals(2), "{limiting_d_ratios}")
    sheet.lines("The same at other D ratios", 3, [by_d_ratio], header=header)
    series = [
        line(f"{plan}_{part}", f"{part.title()}, {plan}")
        for plan in ("revised", "prior")
        for part in ("primary", "excess")
    ]
    sheet.chart("Exhibit 2. Credibility by size", "size", series, "Expected losses", "Credibility", log_x=True, y_max=1)

    unrounded, ballast, weight, primary, excess = revised_plan("revised", "expected_losses", "state", "revised")
    straight = "MEDIAN(0,1,({size}-prior_weight_threshold)/(self_rating_point-prior_weight_threshold))"
    overall = [
        Calc(f"{plan}_overall", "Overall Z", SHARE, _overall(f"{plan}_d_ratio", plan), note=plan)
        for plan in ("prior", "revised")
    ]
    book.sheet(
        "Tables",
        "Ballasts, weights and credibilities",
        "Exhibits 5, 4 and 3. B is the ballast, W the weight, C the excess ballast and Z the credibility.",
    ).table(
        "The prior and the revised plan",
        SIZES,
        [
            Calc("size", "Expected losses", WHOLE, "{expected_losses}"),
            Calc("prior_b", "B", WHOLE, "(1-{prior_w})*prior_ballast", note="prior"),
            ballast,
            Calc("prior_w", "W", decimals(2), to_step(straight, "weight_rounding"), note="prior"),
            weight,
            Calc("prior_primary", "Primary Z", SHARE, "{size}/({size}+{prior_b})", note="prior"),
            primary,
            Calc("prior_excess", "Excess Z", SHARE, "{prior_w}*{prior_primary}", note="prior"),
            excess,
            *overall,
            Calc("overall_credibility_change", "Change", SHARE, "{revised_overall}-{prior_overall}"),
            unrounded,
        ],
        key="expected_losses",
    )
    book.define("ballast", "prior_b", "revised_b")
    book.define("weight", "prior_w", "revised_w")
    for part in ("primary", "excess", "overall"):
        book.define(f"{part}_credibility", f"prior_{part}", f"revised_{part}")


def _cap(expected: str) -> str:
    """The cap of the first band that holds these expected losses, or blank beyond the last."""
    band = f'1+COUNTIF(mod_cap_upper_bounds,"<"&{expected})'
    return f'IF({expected}>MAX(mod_cap_upper_bounds),"",INDEX(mod_caps,{band}))'


def _credits(book: Template) -> None:
    unrounded, *plan = revised_plan("small", "small_risk_expected_losses", "state")
    d_ratios = Calc("credit_d_ratio", "", decimals(2), "{credit_d_ratios}")
    credit = _overall("{credit_d_ratios}", "small")
    subtitle = "Exhibit 6, for the revised plan. A blank debit has no cap."
    book.sheet("Credits", "The largest credit and debit", subtitle).table(
        "A risk with no losses, and one at the cap",
        SIZES,
        [
            Calc("small_size", "Expected losses", WHOLE, "{small_risk_expected_losses}"),
            Calc("maximum_credit", "Largest credit, by D ratio", SHARE, credit, width=3, headers=d_ratios),
            Calc("maximum_debit", "Largest debit", SHARE, "{small_cap}-1", key="small_cap"),
            Calc("small_cap", "Cap", decimals(2), _cap("{small_size}")),
            *plan,
            unrounded,
        ],
        key="small_risk_expected_losses",
    )


def _modification(book: Template) -> None:
    sheet = book.sheet("Modification", "One risk under the revised plan", "The risk and its claims are invented.")
    sheet.fields(
        "The risk",
        [
            Input("risk_expected_losses", "Expected losses", WHOLE, above(0), value=60_000),
            Input("split_point", "Split point", WHOLE, above(0), value=5000),
            Input("claim_limit", "Limit on a claim", WHOLE, above(0), value=50_000, note="10% of S in 1991"),
        ],
    )
    unrounded, *plan = revised_plan("risk", "risk_expected_losses", "state")
    sheet.table("Its weight and ballast", 1, [*plan, unrounded])
    uncapped = (
        "XMOD_MODIFICATION(SUM(claim_primary),SUM(claim_excess),risk_expected_losses,revised_d_ratio,risk_w,risk_b)"
    )
    sheet.fields(
        "Its modification",
        [
            Calc("uncapped_modification", "Before any cap", decimals(3), uncapped),
            Calc("risk_cap", "Cap", decimals(3), _cap("risk_expected_losses"), note="Blank if there is none"),
            Calc("modification", "Modification", decimals(3), "MIN(uncapped_modification,risk_cap)", strong=True),
        ],
    )
    sample = [850, 2400, 310, 18_500, 4700, 1200, 92_000, 640, 7300]
    parts = [Calc("claim_primary", "Primary", WHOLE, total="sum"), Calc("claim_excess", "Excess", WHOLE, total="sum")]
    sheet.table(
        "Its claims",
        CLAIMS,
        [
            Input("risk_claims", "Claim", WHOLE, at_least(0), value=sample, optional=True),
            Spill("XMOD_SPLIT(risk_claims,split_point,claim_limit)", parts),
        ],
        room=True,
    )
