"""From a list of claims to a fitted curve, a count, and the losses of a year and of a layer."""

import numpy as np

from workbooks.source.kit import (
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Template,
    above,
    at_least,
    decimals,
    one_of,
    percent,
    whole,
)
from workbooks.source.papers import loss_model_fits as fits
from workbooks.source.papers import loss_model_results as results
from xlcasact.fitting.curves import PARAMETERS

NAME = "loss-model"
MOST_CLAIMS, YEARS, FEWEST_EFFECTIVE = 10_000, 20, 20
SAMPLE_COUNTS = [58, 81, 66, 97, 73, 105]


def _invented_claims() -> tuple[list[float], list[int], list[int]]:
    """Payments, deductibles and limits. They come from a Pareto, by numpy's one generator whose draws never change."""
    number = np.arange(sum(SAMPLE_COUNTS))
    deductible = np.array([1000, 1000, 2500, 5000, 1000])[number % 5]
    limit = np.array([1_000_000, 2_000_000, 500_000])[number % 3]
    survival = np.random.RandomState(5).random_sample(len(number))
    paid = (25_000 + deductible) * (survival ** (-1 / 1.3) - 1)
    return np.minimum(np.ceil(paid), limit).tolist(), deductible.tolist(), limit.tolist()


def build() -> Template:
    book = Template(
        NAME,
        title="Loss model",
        job="Fit a curve to up to 10,000 claims, choose a count, and read a year's and a layer's losses, VaR and TVaR",
        topic="Loss models",
        method=[
            "Fourteen families of ground-up claim size are fitted by maximum likelihood, allowing for every claim's "
            "deductible and limit, and the fits are ranked. The best is used unless you choose another.",
            "Next year's count is the past claims per unit of exposure, times next year's exposure. The curve adds "
            "back the losses that higher deductibles hid. The count's variance is its mean, plus the contagion times "
            "the squared mean; the contagion is estimated from how much the years vary.",
            "The count and the curve give the distribution of next year's losses to two covers, with no simulation.",
        ],
        use=[
            "1. On Claims, paste what was paid on each claim, net of its deductible and at most its limit, at "
            "ultimate. Leave out claims closed without payment. If you trend a claim, trend its deductible and limit "
            "alike. For large losses, enter the threshold as the deductible and the excess over it as the payment.",
            "2. On Inputs, enter the yearly numbers of such claims, at ultimate, next year's exposure and the covers.",
            "3. On Fits, compare the curves, and what the layer costs under each.",
            "4. Read the answer on Losses, and what to look into before relying on it on Review.",
        ],
        caveats=[
            "The claims, the years and the covers are invented. This template replicates no paper.",
            "The covers apply to ground-up losses, whatever each policy's own limit and deductible. A cover may not "
            "attach below the lowest deductible. Above the largest claim it rests on the curve and not on the data.",
            "A family has no fit where the claims push it toward a simpler one. With large losses above a threshold "
            "that is common, and the simpler one is often pareto1, the single-parameter Pareto.",
            "VaR and TVaR take the curve and the count as known. The uncertainty of their parameters is not in them.",
        ],
    )
    _inputs(book)
    _claims(book)
    fits.comparison(book)
    fits.chosen_curve(book)
    _count(book)
    results.losses(book)
    results.percentiles(book)
    results.review(book)
    results.distributions(book)
    fits.ranking(book)
    fits.survival(book)
    return book


def _inputs(book: Template) -> None:
    def aggregate(term: str, value: list[int | None]) -> Input:
        valid = above(0) if term == "limit" else at_least(0)
        note = "For the year, if any"
        return Input(f"aggregate_{term}", f"Aggregate {term}", WHOLE, valid, note=note, value=value, optional=True)

    sheet = book.sheet("Inputs", subtitle="The covers, the choices and the yearly counts. The claims are on Claims.")
    no_limit = "Each loss. If none, the largest possible"
    sheet.lines(
        "Covers",
        len(results.COVERS),
        [
            Input("cover_limit", "Limit", WHOLE, above(0), note=no_limit, value=[2_000_000, 750_000]),
            Input(
                "cover_attachment", "Attachment", WHOLE, at_least(0), note="Each loss, ground-up", value=[1000, 250_000]
            ),
            aggregate("deductible", [None, None]),
            aggregate("limit", [None, 4_500_000]),
        ],
        header=[*results.COVERS.values()],
    )
    sheet.fields(
        "Next year, and the choices",
        [
            Input(
                "next_exposure", "Next year's exposure", WHOLE, above(0), note="In the same units as below", value=1250
            ),
            Input(
                "chosen_family",
                "Claim size family",
                TEXT,
                one_of(*PARAMETERS),
                note="Blank for the best",
                value=None,
                optional=True,
            ),
            Input(
                "criterion",
                "Rank the curves by",
                TEXT,
                one_of("aic", "bic"),
                note="bic charges more for a parameter",
                value="bic",
                keep=True,
            ),
            Input(
                "close_margin",
                "A close fit is within",
                decimals(1),
                at_least(0),
                note="Of the best AIC or BIC",
                value=4,
                keep=True,
            ),
            Input(
                "test_draws",
                "Draws for the test of fit",
                PLAIN,
                whole(0, 99),
                note="19 gives p-values in steps of 0.05, and 99 of 0.01. 0 skips it.",
                value=19,
                keep=True,
            ),
            Input(
                "count_family",
                "Claim count family",
                TEXT,
                one_of("poisson", "negbin"),
                note="negbin is the negative binomial",
                value="negbin",
                keep=True,
            ),
            Input(
                "chosen_contagion",
                "Contagion",
                decimals(4),
                at_least(0),
                note="Of a negbin. Blank for the estimate",
                value=None,
                optional=True,
            ),
        ],
    )
    sheet.table(
        "Claims by year, at ultimate",
        YEARS,
        [
            Input("year", "Year", PLAIN, whole(1), value=range(2019, 2025)),
            Input("year_exposure", "Exposure", WHOLE, above(0), value=[900, 960, 1020, 1080, 1130, 1190]),
            Input("year_claims", "Claims", decimals(1), at_least(0), value=SAMPLE_COUNTS),
            Calc("year_expected", "Expected", decimals(1), "{year_exposure}*frequency"),
        ],
        key="year",
        room=True,
    )
    book.check("Inputs: some year has claims", "SUM(year_claims)>0", "Inputs, Claims by year: no year has any claims")


def _claims(book: Template) -> None:
    paid, deductible, limit = _invented_claims()
    book.sheet("Claims", subtitle="One row a claim. Paid is net of the deductible, and at most the limit.").table(
        "Individual claims",
        MOST_CLAIMS,
        [
            Input("claim_paid", "Paid", WHOLE, above(0), value=paid),
            Input("claim_deductible", "Deductible", WHOLE, at_least(0), note="if any", value=deductible, optional=True),
            Input("claim_limit", "Limit", WHOLE, above(0), note="if any", value=limit, optional=True),
        ],
        room=True,
    )
    book.check(
        "Claims: no payment is above its limit",
        'SUMPRODUCT((claim_limit<>"")*(claim_paid<>"")*(claim_paid>claim_limit))=0',
        "Claims: a payment is above its limit. Enter what was paid, net of the deductible and without expenses",
    )
    book.check(
        "Inputs: no cover attaches below the lowest deductible",
        "MIN(cover_attachment)>=lowest_deductible",
        "Inputs: a cover attaches below the lowest deductible, where the claims say nothing",
    )


def _count(book: Template) -> None:
    pearson = 'SUM(IF(year="",0,(year_claims-year_expected)^2/year_expected))'
    spread = "SUM(year_expected)-SUMSQ(year_expected)/SUM(year_expected)"
    each = f"DIST_SF(lowest_deductible,severity)/DIST_SF({fits.DEDUCTIBLES},severity)"
    sheet = book.sheet("Count", "The number of claims", "From the years on Inputs and the deductibles on Claims.")
    sheet.fields(
        "The list of claims",
        [
            Calc("claims", "Claims", WHOLE, "COUNT(claim_paid)"),
            Calc("capped_claims", "At their limits", WHOLE, 'SUMPRODUCT((claim_paid<>"")*(claim_paid=claim_limit))'),
            Calc("with_deductible", "With a deductible entered", WHOLE, "COUNT(claim_deductible)"),
            Calc("lowest_deductible", "Lowest deductible", WHOLE, "IF(with_deductible<claims,0,MIN(claim_deductible))"),
            Calc("highest_deductible", "Highest deductible", WHOLE, "MAX(claim_deductible)"),
            Calc("largest_claim", "Largest claim", WHOLE, f"MAX({fits.GROUND_UP})", note="With its deductible"),
            Divider("The losses that higher deductibles hid"),
            Calc(
                "losses_per_claim",
                "Losses for each claim",
                decimals(4),
                f"DIST_SF(lowest_deductible,severity)*{fits.ground_up_per_claim('severity')}",
                note="Above the lowest deductible, on the curve",
            ),
            Calc(
                "effective_claims",
                "Effective number of claims",
                WHOLE,
                f'(claims*losses_per_claim)^2/SUMSQ((claim_paid<>"")*{each})',
                note="Few if some claims stand for many losses",
            ),
        ],
    )
    book.check(
        f"Count: the effective number of claims is at least {FEWEST_EFFECTIVE}, or half of the claims",
        f"effective_claims>=MIN({FEWEST_EFFECTIVE},claims/2)",
        "Claims: a few claims with high deductibles stand for most of the losses. Model them apart from the rest",
    )
    sheet.fields(
        "Next year's count",
        [
            Calc(
                "frequency",
                "Claims per unit of exposure",
                "[<0.001]0.000E+00;#,##0.00000",
                "SUM(year_claims)/SUM(year_exposure)",
            ),
            Calc(
                "next_claims",
                "Expected claims",
                decimals(2),
                "frequency*next_exposure",
                note="With deductibles like those in the list",
                strong=True,
            ),
            Calc(
                "next_losses",
                "Expected number of losses",
                decimals(2),
                "next_claims*losses_per_claim",
                note="Above the lowest deductible",
            ),
            Calc(
                "count_error",
                "Standard error",
                percent(1),
                "SQRT(SUM(year_expected)+contagion*SUMSQ(year_expected))/SUM(year_expected)",
                note="Of the expected claims",
            ),
        ],
    )
    sheet.fields(
        "Do the years vary more than a Poisson's?",
        [
            Calc("dispersion", "Chi-square", decimals(2), pearson),
            Calc("dispersion_degrees", "Degrees of freedom", PLAIN, "COUNT(year)-1"),
            Calc(
                "dispersion_p_value",
                "p-value",
                decimals(4),
                'IF(dispersion_degrees=0,"",CHISQ.DIST.RT(dispersion,dispersion_degrees))',
                note="A small value says that they do",
            ),
            Calc(
                "estimated_contagion",
                "Estimated contagion",
                decimals(4),
                f"IF(dispersion_degrees=0,0,MAX(dispersion-dispersion_degrees,0)/({spread}))",
                note="A trend in the years adds to it",
            ),
            Calc(
                "contagion",
                "Contagion used",
                decimals(4),
                'IF(count_family="poisson",0,IF(chosen_contagion="",estimated_contagion,chosen_contagion))',
                note="At 0 the count is Poisson",
                strong=True,
            ),
        ],
    )
