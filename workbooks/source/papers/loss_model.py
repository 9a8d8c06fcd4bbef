"""From a list of claims to a fitted curve, a count, and the losses of a year and of a layer."""

import numpy as np

from workbooks.source.kit import (
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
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
    points,
    whole,
)
from xlcasact.fitting.curves import PARAMETERS

NAME = "loss-model"
MOST_CLAIMS, YEARS, CHART_POINTS, CHARTED_FITS = 10_000, 20, 40, 3
LEVELS = [0.5, 0.75, 0.9, 0.95, 0.99, 0.995]
COVERS = {"all": "All losses", "layer": "The layer"}
CLAIMS = "claim_paid,claim_limit,claim_deductible"
MEASURES = [
    ("log_likelihood", "Log likelihood", decimals(2)),
    ("aic", "AIC", decimals(2)),
    ("bic", "BIC", decimals(2)),
    ("ks", "Kolmogorov- Smirnov", decimals(4)),
    ("ad", "Anderson- Darling", decimals(4)),
]
SAMPLE_COUNTS = [58, 81, 66, 97, 73, 105]


def _invented_claims() -> tuple[list[float], list[int], list[int]]:
    """Payments, deductibles and limits. They come from a Pareto, by numpy's one generator whose draws never change."""
    number = np.arange(sum(SAMPLE_COUNTS))
    deductible = np.array([1000, 1000, 2500, 5000, 1000])[number % 5]
    limit = np.array([1_000_000, 2_000_000, 500_000])[number % 3]
    survival = np.random.RandomState(3).random_sample(len(number))
    paid = (15_000 + deductible) * (survival ** (-1 / 1.2) - 1)
    return np.minimum(np.ceil(paid), limit).tolist(), deductible.tolist(), limit.tolist()


def build() -> Template:
    book = Template(
        NAME,
        title="Loss model",
        job="Fit a curve to up to 10,000 claims, choose a count, and read a year's and a layer's losses, VaR and TVaR",
        topic="Loss models",
        method=[
            "Each family of ground-up claim size is fitted by maximum likelihood, allowing for every claim's "
            "deductible and limit, and the fits are ranked. The best is used unless you choose another.",
            "The count's mean is the claims per unit of exposure, times next year's exposure, grossed up on the fitted "
            "curve for the losses that fell within their deductibles. Its contagion, the variance beyond a Poisson's "
            "over the squared mean, is estimated from the years by moments.",
            "The count and the curve together give the distribution of next year's losses to each of two covers.",
        ],
        use=[
            "Put your claims on Claims: what was paid, net of the deductible and at most the limit. Bring them to next "
            "year's cost level and to ultimate first. For a list of large losses, enter the threshold as the "
            "deductible and the excess over it as the payment.",
            "Put the yearly numbers of such claims on Inputs, at ultimate, with the covers. Then compare the curves on "
            "Fits, where the layer's cost under each shows how much the choice matters.",
        ],
        caveats=[
            "The claims, the years and the covers are invented. This template replicates no paper.",
            "The covers apply to ground-up losses, whatever each policy's own limit and deductible. A cover may not "
            "attach below the lowest deductible. Above the largest claim it rests on the curve and not on the data.",
            "VaR and TVaR take the curve and the count as known. The uncertainty of their parameters is not in them.",
        ],
    )
    _inputs(book)
    _fits(book)
    _count(book)
    _losses(book)
    _distributions(book)
    _ranking(book)
    _chart_points(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The covers, the choices and the yearly counts. The claims are on Claims.")
    sheet.lines(
        "Covers",
        len(COVERS),
        [
            Input("cover_limit", "Limit", WHOLE, above(0), note="For each claim", value=[2_000_000, 750_000]),
            Input("cover_attachment", "Attachment", WHOLE, at_least(0), note="Ground-up", value=[1000, 250_000]),
            Input(
                "aggregate_limit",
                "Aggregate limit",
                WHOLE,
                above(0),
                note="If any",
                value=[None, 3_000_000],
                optional=True,
            ),
            Input(
                "aggregate_deductible",
                "Aggregate deductible",
                WHOLE,
                at_least(0),
                note="If any",
                value=None,
                optional=True,
            ),
        ],
        header=[*COVERS.values()],
    )
    sheet.fields("Next year", [Input("next_exposure", "Exposure", WHOLE, above(0), value=1250)])
    sheet.fields(
        "Choices",
        [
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
                "chosen_family",
                "Family",
                TEXT,
                one_of(*PARAMETERS),
                note="Blank for the best",
                value=None,
                optional=True,
            ),
            Input("count_family", "Count", TEXT, one_of("poisson", "negbin"), value="negbin", keep=True),
            Input(
                "chosen_contagion",
                "Contagion",
                decimals(4),
                at_least(0),
                note="Of a negbin. Blank for the estimate",
                value=None,
                optional=True,
            ),
            Input(
                "test_draws",
                "Draws for the test",
                PLAIN,
                whole(0, 99),
                note="0 skips it, which saves time",
                value=49,
                keep=True,
            ),
        ],
    )
    sheet.table(
        "Claims by year",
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

    paid, deductible, limit = _invented_claims()
    book.sheet("Claims", subtitle="One row for each claim with a payment. The sample is invented.").table(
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
        'SUMPRODUCT((claim_limit<>"")*(claim_paid>claim_limit))=0',
        "Claims: a payment is above its limit. Enter what was paid, net of the deductible and without expenses",
    )
    book.check(
        "Inputs: no cover attaches below the lowest deductible",
        "MIN(cover_attachment)>=lowest_deductible",
        "Inputs: a cover attaches below the lowest deductible, where the claims say nothing",
    )


def _losses_per_claim(dist: str) -> str:
    """The ground-up losses that one claim stands for: 1 / S(deductible), averaged over the claims."""
    with_deductible = f"1/HARMEAN(DIST_SF(claim_deductible,{dist}))"
    return f"IF(COUNT(claim_deductible)=0,1,1+({with_deductible}-1)*COUNT(claim_deductible)/claims)"


def _fits(book: Template) -> None:
    def shown(name: str, label: str, format: str) -> Calc:
        return Calc(f"fit_{name}", label, format, f"{{ranked_{name}}}")

    layer = "DIST_EXCESS({cover_attachment[$2]},{ranked_dist},{cover_limit[$2]})"
    sheet = book.sheet("Fits", "The claim size curves", "Lower is better for AIC, BIC and the two distances.")
    sheet.table(
        "Every family, the best first. Ranking says why one has no fit",
        len(PARAMETERS),
        [
            Labels("fit_rank", "Rank", PLAIN, range(1, len(PARAMETERS) + 1)),
            Calc("fit_family", "Family", TEXT, '{ranked_family}&""', key=""),
            *(shown(*measure) for measure in MEASURES[1:]),
            Calc(
                "fit_layer_cost",
                "Layer's losses",
                WHOLE,
                f"next_claims*{_losses_per_claim('{ranked_dist}')}*{layer}",
                note="no aggregate",
                strong=True,
            ),
        ],
        key="ranked_dist",
    )
    best = [line(f"rank_{rank}_survival", f"Rank {rank}") for rank in range(1, CHARTED_FITS + 1)]
    series = [points("observed_survival", "Claims"), *best, line("chosen_survival", "Chosen, if another")]
    sheet.chart(
        "The best fits, on logarithmic scales",
        "size",
        series,
        "Ground-up size",
        "Chance of a larger loss",
        beside=True,
        log_x=True,
        log_y=True,
        y_max=1,
    )
    sheet.fields(
        "The chosen curve",
        [
            Calc("chosen_rank", "Rank", PLAIN, 'IF(chosen_family="",1,MATCH(chosen_family,fit_family,0))'),
            Calc("family", "Family", TEXT, "INDEX(fit_family,chosen_rank)", strong=True),
            Calc("severity", "Ground-up size", TEXT, 'INDEX(ranked_dist,chosen_rank)&""'),
            Spill(
                f'IF(test_draws>0,TRANSPOSE(FIT_TEST(severity,{CLAIMS},TRUE,test_draws)),"")',
                [
                    Calc("ks", "Kolmogorov-Smirnov", decimals(4)),
                    Calc("ks_p_value", "Its p-value", decimals(2), note="Simulated. Below 0.05 the curve fits badly"),
                    Calc("ad", "Anderson-Darling", decimals(4)),
                    Calc("ad_p_value", "Its p-value", decimals(2)),
                ],
            ),
        ],
    )
    book.check(
        "Inputs: the chosen family has a fit",
        'severity<>""',
        "Inputs: the chosen family has no fit. See its note on Ranking",
    )


def _ranking(book: Template) -> None:
    columns = [("dist", "Distribution", TEXT), ("family", "Family", TEXT), *MEASURES, ("note", "Note", TEXT)]
    book.sheet("Ranking", "Every fit in full", "The result of FIT_RANK.").table(
        "The best first",
        len(PARAMETERS),
        [
            Spill(
                f"FIT_RANK({CLAIMS},criterion)",
                [Calc(f"ranked_{name}", label, format) for name, label, format in columns],
            )
        ],
    )


def _count(book: Template) -> None:
    pearson = 'SUM(IF(year="",0,(year_claims-year_expected)^2/year_expected))'
    spread = "SUM(year_expected)-SUMSQ(year_expected)/SUM(year_expected)"
    sheet = book.sheet("Count", "The number of claims", "From the years on Inputs.")
    sheet.fields(
        "The list of claims",
        [
            Calc("claims", "Claims", WHOLE, "COUNT(claim_paid)"),
            Calc(
                "lowest_deductible",
                "Lowest deductible",
                WHOLE,
                "IF(COUNT(claim_deductible)<claims,0,MIN(claim_deductible))",
            ),
        ],
    )
    sheet.fields(
        "Next year's count",
        [
            Calc("frequency", "Claims per exposure", decimals(5), "SUM(year_claims)/SUM(year_exposure)"),
            Calc(
                "next_claims",
                "Expected claims",
                decimals(2),
                "frequency*next_exposure",
                note="Above their deductibles",
                strong=True,
            ),
            Calc(
                "losses_per_claim",
                "Losses per claim",
                decimals(4),
                _losses_per_claim("severity"),
                note="Counting those within the deductibles",
            ),
            Calc(
                "ground_up_losses",
                "Ground-up losses",
                decimals(2),
                "next_claims*losses_per_claim",
                note="Their expected number",
            ),
            Divider("Do the years vary more than a Poisson's?"),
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


def _losses(book: Template) -> None:
    covariance = f"FIT_CLAIMS_COVARIANCE(family,{CLAIMS})"
    error = f'FIT_STANDARD_ERROR({{cover_attachment}},severity,{covariance},"excess",{{cover_limit}},lowest_deductible)'
    per_claim = "DIST_EXCESS({cover_attachment},severity,{cover_limit})/DIST_SF(lowest_deductible,severity)"
    sheet = book.sheet("Losses", "Next year's losses", "On the chosen curve and count.")
    sheet.lines(
        "Each cover",
        len(COVERS),
        [
            Divider("Before aggregate terms"),
            Calc(
                "cover_claims", "Expected claims", decimals(2), "ground_up_losses*DIST_SF({cover_attachment},severity)"
            ),
            Calc("cover_severity", "Average claim", WHOLE, "DIST_MEAN({cover_claim})"),
            Calc("cover_gross_mean", "Expected losses", WHOLE, "{cover_claims}*{cover_severity}"),
            Calc(
                "cover_error",
                "Standard error",
                percent(1),
                f"{error}/({per_claim})",
                note="From the curve's parameters alone",
            ),
            Divider("After aggregate terms"),
            Calc("cover_mean", "Expected losses", WHOLE, "DIST_MEAN({cover_year})", strong=True),
            Calc("cover_sd", "Standard deviation", WHOLE, "DIST_SD({cover_year})"),
            Calc("cover_no_loss", "Chance of no loss", percent(1), "DIST_CDF(0,{cover_year})"),
        ],
        header=[*COVERS.values()],
    )
    sheet.table(
        "Value at risk and tail value at risk",
        len(LEVELS),
        [
            Input("risk_level", "Level", percent(1), above(0, 0.999999), value=LEVELS, keep=True),
            *(
                Calc(
                    f"{cover}_{name.lower()}",
                    label,
                    WHOLE,
                    f"{reader}(risk_level,{{cover_year[${number}]}})",
                    note=name,
                    spill=True,
                )
                for number, (cover, label) in enumerate(COVERS.items(), 1)
                for name, reader in (("VaR", "DIST_QUANTILE"), ("TVaR", "DIST_TVAR"))
            ),
        ],
    )
    series = [line("year_percentile", label, x=f"{cover}_percentile") for cover, label in COVERS.items()]
    sheet.chart(
        "The distribution of next year's losses",
        "all_percentile",
        series,
        "Losses",
        "Chance of no more",
        x_format=WHOLE,
        x_min=0,
        y_max=1,
        y_format=percent(0),
    )


def _distributions(book: Template) -> None:
    negbin = 'DIST("negbin",1/contagion,1/(1+contagion*{cover_claims}))'
    year = "DIST_COMPOUND({cover_count},{cover_claim})"
    sheet = book.sheet("Distributions", subtitle="The text of each distribution, for any DIST function.")
    sheet.table(
        "By cover",
        len(COVERS),
        [
            Labels("cover", "Cover", TEXT, [*COVERS.values()]),
            Calc("cover_count", "Number of claims", TEXT, f'IF(contagion>0,{negbin},DIST("poisson",{{cover_claims}}))'),
            Calc("cover_claim", "One claim", TEXT, "DIST_LAYER(severity,{cover_limit},{cover_attachment},TRUE)"),
            Calc(
                "cover_year",
                "The year, after aggregate terms",
                TEXT,
                f"DIST_LAYER({year},{{aggregate_limit}},{{aggregate_deductible}})",
            ),
        ],
    )
    percentiles = [0.001, 0.01, *np.arange(1, 20) / 20, 0.975, 0.99, 0.995]
    sheet.table(
        "The year's percentiles",
        len(percentiles),
        [
            Labels("year_percentile", "Level", percent(1), percentiles),
            *(
                Calc(
                    f"{cover}_percentile",
                    label,
                    WHOLE,
                    f"DIST_QUANTILE(year_percentile,{{cover_year[${number}]}})",
                    spill=True,
                )
                for number, (cover, label) in enumerate(COVERS.items(), 1)
            ),
        ],
    )


def _chart_points(book: Template) -> None:
    def survival(name: str, label: str, dist: str, omitted: str) -> Calc:
        chance = f"DIST_SF(size,{dist})/DIST_SF(lowest_deductible,{dist})"
        return Calc(name, label, decimals(5), f'IF({omitted},"",IF({chance}*claims<0.1,"",{chance}))', spill=True)

    ranks = range(1, CHARTED_FITS + 1)
    observed = f"FIT_KAPLAN_MEIER(size,{CLAIMS})"
    smallest, largest = "(lowest_deductible+PERCENTILE.INC(claim_paid,0.05))", "(lowest_deductible+MAX(claim_paid))"
    subtitle = "The chance that a loss above the lowest deductible exceeds each size."
    book.sheet("Survival", "The curves against the claims", subtitle).table(
        "A curve stops where it expects less than a tenth of a claim",
        CHART_POINTS,
        [
            Calc("size", "Size", WHOLE, f"{smallest}*({largest}/{smallest})^(({{i}}-1)/{CHART_POINTS})"),
            Calc("observed_survival", "Claims", decimals(5), observed, note="Kaplan-Meier", spill=True),
            *(
                survival(f"rank_{rank}_survival", f"Rank {rank}", f"{{ranked_dist[${rank}]}}", f"COUNT(fit_aic)<{rank}")
                for rank in ranks
            ),
            survival("chosen_survival", "Chosen, if another", "severity", f"chosen_rank<={CHARTED_FITS}"),
        ],
    )
