"""The sheets of the loss model that give next year's losses, and question them."""

import numpy as np

from workbooks.source.kit import (
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Labels,
    Template,
    above,
    decimals,
    line,
    percent,
)
from workbooks.source.papers.loss_model_fits import CLAIMS, DEDUCTIBLES, GROUND_UP

COVERS = {"all": "All losses", "layer": "The layer"}
LEVELS = [0.5, 0.75, 0.9, 0.95, 0.99, 0.995]

# A name, a question, the condition under which its answer is yes, and what to do then.
REVIEW = [
    (
        "rejected",
        "Is the chosen curve rejected at 5% by either test?",
        "AND(COUNT(ks_p_value)=1,MIN(ks_p_value,ad_p_value)<=0.05)",
        "Look at the chart on Fits. With thousands of claims, or many round amounts, every curve may be rejected. For "
        "a high layer, fit only the large claims.",
    ),
    (
        "below_burning_cost",
        "Are a cover's expected losses under 80% of its burning cost?",
        "SUM(--(cover_gross_mean<0.8*cover_burning_cost))>0",
        "The curve's tail may be too light, unless one large claim explains it. Try a heavier family.",
    ),
    (
        "few_in_cover",
        "Do fewer than ten claims in the list reach a cover?",
        "MIN(cover_listed)<10",
        "Its cost rests on the curve more than on the claims. Compare the families on Fits, and other benchmarks.",
    ),
    (
        "beyond_claims",
        "Does a cover end at more than three times the largest claim?",
        "MAX(cover_attachment+cover_limit)>3*largest_claim",
        "The top of the cover, and so VaR and TVaR, rest on the curve alone.",
    ),
    (
        "other_claims",
        "Do the claims by year add to less than the list, or to over one and a half times it?",
        "OR(SUM(year_claims)<claims,SUM(year_claims)>1.5*claims)",
        "See that the years on Inputs are yours, and count the same kind of claim as the list. It does no harm if "
        "the list is a fair sample, or covers other years.",
    ),
    (
        "too_narrow",
        "Do the years vary more than the Poisson that is used, at 5%?",
        "AND(contagion=0,COUNT(dispersion_p_value)=1,MIN(dispersion_p_value)<=0.05)",
        "VaR and TVaR may be too low. Choose the negbin on Inputs, unless a trend explains the years.",
    ),
    (
        "ground_up",
        "Is no payment below its deductible, though five or more are below twice it?",
        "IF(SUMPRODUCT(ISNUMBER(claim_deductible)*(claim_paid<claim_deductible))>0,FALSE,"
        f"SUM(ISNUMBER(claim_paid)*(claim_paid<2*{DEDUCTIBLES}))>=5)",
        "The amounts may be ground-up. Take the deductible or threshold off each.",
    ),
    (
        "limit_with_deductible",
        "Is no payment at its limit, though some equal the limit less the deductible?",
        f"IF(capped_claims>0,FALSE,SUM(ISNUMBER(claim_limit)*({GROUND_UP}=claim_limit))>0)",
        "The limits may include the deductibles. Enter the most that could be paid, or the tail will be too light.",
    ),
    (
        "hidden_limit",
        "Is no payment at its limit, though several share the largest amount?",
        "AND(capped_claims=0,COUNTIF(claim_paid,MAX(claim_paid))>1)",
        "That amount may be a limit. If so, enter it on Claims, or the tail will be too light.",
    ),
]


def _by_cover(name: str, format: str, formula: str, note: str = "") -> list[Calc]:
    """A column for each cover, whose year's distribution stands at the formula's braces."""
    return [
        Calc(f"{cover}_{name}", label, format, formula.format(f"{{cover_year[${number}]}}"), note=note, spill=True)
        for number, (cover, label) in enumerate(COVERS.items(), 1)
    ]


def losses(book: Template) -> None:
    def in_cover(amounts: str) -> str:
        """The sum of the parts of these amounts, one for each row of the list, that lie in the cover."""
        return f"ROWS(claim_paid)*DIST_EXCESS(cover_attachment,DIST_EMPIRICAL({amounts}),cover_limit)"

    covariance = f"FIT_CLAIMS_COVARIANCE(family,{CLAIMS})"
    thresholds = f'IF(claim_paid="","",{DEDUCTIBLES})'
    error = f'FIT_STANDARD_ERROR({{cover_attachment}},severity,{covariance},"excess",{{cover_limit}},{thresholds})'
    close = 'IF(ISNUMBER(fit_layer_cost)*(fit_shortfall<=close_margin),fit_layer_cost,"")'
    sheet = book.sheet("Losses", "Next year's losses", "On the chosen curve and count.")
    sheet.fields(
        "The model",
        [
            Calc("shown_family", "Claim size family", TEXT, "family"),
            Calc("shown_count", "Claim count family", TEXT, 'IF(contagion>0,"negbin","poisson")'),
            Calc(
                "open_points",
                "Points to look into",
                PLAIN,
                'COUNTIF(review_answers,"YES")',
                note="See Review",
                strong=True,
            ),
        ],
    )
    sheet.lines(
        "Each cover",
        len(COVERS),
        [
            Calc("shown_limit", "Limit", WHOLE, "{cover_limit}"),
            Calc("shown_attachment", "Attachment", WHOLE, "{cover_attachment}"),
            Divider("Before aggregate terms"),
            Calc(
                "cover_claims",
                "Expected claims",
                decimals(2),
                "next_losses*DIST_SF({cover_attachment},severity)/DIST_SF(lowest_deductible,severity)",
            ),
            Calc("cover_severity", "Average claim", WHOLE, "DIST_MEAN({cover_claim})"),
            Calc("cover_gross_mean", "Expected losses", WHOLE, "{cover_claims}*{cover_severity}"),
            Calc(
                "cover_error",
                "Standard error",
                percent(1),
                f"next_claims*{error}/{{cover_gross_mean}}",
                note="From the curve's parameters alone",
            ),
            Divider("After aggregate terms"),
            Calc("cover_mean", "Expected losses", WHOLE, "DIST_MEAN({cover_year})", strong=True),
            Calc("cover_sd", "Standard deviation", WHOLE, "DIST_SD({cover_year})"),
            Calc("cover_no_loss", "Chance of no loss", percent(1), "DIST_CDF(0,{cover_year})"),
            Divider("The list itself, before aggregate terms"),
            Calc(
                "cover_listed",
                "Claims that reach the cover",
                WHOLE,
                f"ROUND(ROWS(claim_paid)*DIST_SF(cover_attachment,DIST_EMPIRICAL({GROUND_UP})),0)",
                spill=True,
            ),
            Calc(
                "cover_burning_cost",
                "Burning cost, for next year",
                WHOLE,
                f"({in_cover(GROUND_UP)}-{in_cover(DEDUCTIBLES)})*next_claims/claims",
                note="Within the policies' own terms",
                spill=True,
            ),
        ],
        header=[*COVERS.values()],
    )
    sheet.fields(
        "The layer's expected losses under the close fits, before aggregate terms",
        [
            Calc("lowest_close_cost", "Lowest", WHOLE, f"MIN({close})", note="Fits shows each family's"),
            Calc("highest_close_cost", "Highest", WHOLE, f"MAX({close})"),
        ],
    )
    at_risk = _by_cover("var", WHOLE, "DIST_QUANTILE(risk_level,{})", "VaR")
    tail = _by_cover("tvar", WHOLE, "DIST_TVAR(risk_level,{})", "TVaR")
    sheet.table(
        "Value at risk and tail value at risk, after aggregate terms",
        len(LEVELS),
        [
            Input("risk_level", "Level", percent(1), above(0, 0.999999), value=LEVELS, keep=True),
            *(column for pair in zip(at_risk, tail, strict=True) for column in pair),
        ],
    )


def percentiles(book: Template) -> None:
    levels = [0.001, 0.01, *np.arange(1, 20) / 20, 0.975, 0.99, 0.995]
    sheet = book.sheet("Percentiles", "The distribution of next year's losses", "After aggregate terms.")
    sheet.table(
        "Percentiles",
        len(levels),
        [
            Labels("year_percentile", "Level", percent(1), levels),
            *_by_cover("percentile", WHOLE, "DIST_QUANTILE(year_percentile,{})"),
        ],
    )
    sheet.chart(
        "Next year's losses",
        "all_percentile",
        [line("year_percentile", label, x=f"{cover}_percentile") for cover, label in COVERS.items()],
        "Losses",
        "Chance of this much or less",
        beside=True,
        x_format=WHOLE,
        x_min=0,
        y_max=1,
        y_format=percent(0),
    )


def review(book: Template) -> None:
    answers = [
        Calc(f"review_{name}", question, GENERAL, f'IF({condition},"YES","no")', note=advice)
        for name, question, condition, advice in REVIEW
    ]
    subtitle = "A YES is a reason to look again. It need not be a fault, and does not fail the overall check."
    book.sheet("Review", "Before relying on the result", subtitle).fields("The data and the model", answers)
    book.define("review_answers", answers[0].name, answers[-1].name)


def distributions(book: Template) -> None:
    negbin = 'DIST("negbin",1/contagion,1/(1+contagion*{cover_claims}))'
    year = "DIST_LAYER(DIST_COMPOUND({cover_count},{cover_claim}),{aggregate_limit},{aggregate_deductible})"
    sheet = book.sheet("Distributions", subtitle="The text of each distribution, for any DIST function.")
    sheet.table(
        "By cover",
        len(COVERS),
        [
            Labels("cover", "Cover", TEXT, [*COVERS.values()]),
            Calc("cover_count", "Number of claims", TEXT, f'IF(contagion>0,{negbin},DIST("poisson",{{cover_claims}}))'),
            Calc("cover_claim", "One claim", TEXT, "DIST_LAYER(severity,{cover_limit},{cover_attachment},TRUE)"),
            Calc("cover_year", "The year, after aggregate terms", TEXT, year),
        ],
    )
