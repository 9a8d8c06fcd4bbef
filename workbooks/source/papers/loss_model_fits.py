"""The sheets of the loss model that fit the claim sizes and compare the curves."""

from workbooks.source.kit import PLAIN, TEXT, WHOLE, Calc, Labels, Spill, Template, decimals, line, points
from xlcasact.fitting.curves import PARAMETERS

CHART_POINTS, CHARTED_FITS = 40, 3
CLAIMS = "claim_paid,claim_limit,claim_deductible"
# For each row of the list, and 0 where it is blank.
DEDUCTIBLES = 'IF(claim_deductible="",0,claim_deductible)'
GROUND_UP = f'(IF(claim_paid="",0,claim_paid)+{DEDUCTIBLES})'
# A ratio of chances keeps its digits down to here.
LEAST_CHANCE = "1E-250"
PARAMETER = "[>=1000000]0.0000E+00;#,##0.0000"
MEASURES = [
    ("log_likelihood", "Log likelihood", decimals(2)),
    ("aic", "AIC", decimals(2)),
    ("bic", "BIC", decimals(2)),
    ("ks", "Kolmogorov- Smirnov", decimals(4)),
    ("ad", "Anderson- Darling", decimals(4)),
]


def ground_up_per_claim(dist: str) -> str:
    """The ground-up losses that a claim stands for: 1 / S(deductible), averaged over the claims."""
    listed = f"IF(with_deductible=0,0,with_deductible/HARMEAN(DIST_SF(claim_deductible,{dist})))"
    return f"(claims-with_deductible+{listed})/claims"


def comparison(book: Template) -> None:
    layer = "DIST_EXCESS({cover_attachment[$2]},{ranked_dist},{cover_limit[$2]})"
    cost = f"next_claims*{layer}*{ground_up_per_claim('{ranked_dist}')}"
    subtitle = "Lower is better for AIC, BIC and the two distances. Ranking has each fit in full, or why there is none."
    sheet = book.sheet("Fits", "The claim size curves", subtitle)
    sheet.table(
        "Every family, the best first",
        len(PARAMETERS),
        [
            Labels("fit_rank", "Rank", PLAIN, range(1, len(PARAMETERS) + 1)),
            Calc("fit_family", "Family", TEXT, '{ranked_family}&""', key=""),
            *(Calc(f"fit_{name}", label, format, f"{{ranked_{name}}}") for name, label, format in MEASURES[1:]),
            Calc(
                "fit_shortfall",
                "Gap to rank 1",
                decimals(2),
                'IF({ranked_dist}&""="","no fit",IF(criterion="aic",{fit_aic}-MIN(fit_aic),{fit_bic}-MIN(fit_bic)))',
                key="",
            ),
            Calc(
                "fit_layer_cost",
                "Layer's losses",
                WHOLE,
                f'IF(DIST_SF(highest_deductible,{{ranked_dist}})<{LEAST_CHANCE},"",{cost})',
                note="before aggregates",
                strong=True,
            ),
        ],
        key="ranked_dist",
    )
    sheet.chart(
        "The best fits against the claims, on logarithmic scales",
        "size",
        [
            points("observed_survival", "Claims"),
            *(line(f"rank_{rank}_survival", f"Rank {rank}") for rank in range(1, CHARTED_FITS + 1)),
            line("chosen_survival", "Chosen, if another"),
        ],
        "Ground-up size",
        "Chance of a larger loss",
        log_x=True,
        log_y=True,
        y_max=1,
    )


def chosen_curve(book: Template) -> None:
    def by_parameter(name: str, label: str) -> Calc:
        return Calc(name, label, PARAMETER, width=4, headers=range(1, 5))

    simulated = "Simulated. A small value rejects the curve"
    sheet = book.sheet("Curve", "The chosen curve", "The best on Fits, unless Inputs names a family.")
    sheet.fields(
        "The fit",
        [
            Calc("chosen_rank", "Rank", PLAIN, 'IF(chosen_family="",1,MATCH(chosen_family,fit_family,0))'),
            Calc("family", "Family", TEXT, "INDEX(fit_family,chosen_rank)", strong=True),
            Calc("severity", "Ground-up size", TEXT, 'INDEX(ranked_dist,chosen_rank)&""'),
        ],
    )
    fit = [
        Calc("chosen_text", "Distribution", TEXT),
        *(Calc(f"chosen_{name}", label, format) for name, label, format in MEASURES[:2]),
        by_parameter("estimate", "Parameter"),
        by_parameter("estimate_error", "Standard error"),
    ]
    sheet.fields("Its parameters, in the order of the text", [Spill(f"TRANSPOSE(FIT_CLAIMS(family,{CLAIMS}))", fit)])
    sheet.fields(
        "Tests of fit",
        [
            Spill(
                f'IF(test_draws>0,TRANSPOSE(FIT_TEST(severity,{CLAIMS},TRUE,test_draws)),"")',
                [
                    Calc("ks", "Kolmogorov-Smirnov", decimals(4), note="The widest gap from the claims"),
                    Calc("ks_p_value", "Its p-value", decimals(2), note=simulated),
                    Calc("ad", "Anderson-Darling", decimals(4), note="Weighs the tails more"),
                    Calc("ad_p_value", "Its p-value", decimals(2), note=simulated),
                ],
            ),
        ],
    )
    book.check(
        "Inputs: the chosen family has a fit",
        'severity<>""',
        "Inputs: the chosen family has no fit, or none has. See the notes on Ranking",
    )
    book.check(
        "Inputs: the chosen curve reaches every deductible and attachment",
        f"DIST_SF(MAX(highest_deductible,cover_attachment),severity)>={LEAST_CHANCE}",
        "Inputs: the chosen curve leaves no chance of reaching a cover. Lower its attachment, or choose another family",
    )


def ranking(book: Template) -> None:
    columns = [("dist", "Distribution", TEXT), ("family", "Family", TEXT), *MEASURES, ("note", "Note", TEXT)]
    fits = Spill(f"FIT_RANK({CLAIMS},criterion)", [Calc(f"ranked_{name}", *looks) for name, *looks in columns])
    book.sheet("Ranking", "Every fit in full", "The result of FIT_RANK.").table(
        "The best first", len(PARAMETERS), [fits]
    )


def survival(book: Template) -> None:
    def curve(name: str, label: str, dist: str, omitted: str) -> Calc:
        start = f"DIST_SF(median_deductible,{dist})"
        chance = f"DIST_SF(size,{dist})/{start}"
        formula = f'IF({omitted},"",IF({start}<{LEAST_CHANCE},"",IF({chance}*claims<0.1,"",{chance})))'
        return Calc(name, label, decimals(5), formula, spill=True)

    subtitle = "The chance that a loss above the median deductible exceeds each size."
    sheet = book.sheet("Survival", "The curves against the claims", subtitle)
    sheet.fields(
        "Where the chart starts",
        [
            Calc(
                "median_deductible",
                "Median deductible",
                WHOLE,
                "IF(with_deductible<claims/2,0,LARGE(claim_deductible,ROUNDUP(claims/2,0)))",
            ),
            Calc(
                "first_size",
                "First size",
                WHOLE,
                "MIN(median_deductible+PERCENTILE.INC(claim_paid,0.05),largest_claim)",
            ),
        ],
    )
    observed = f"FIT_KAPLAN_MEIER(size,{CLAIMS},median_deductible)"
    sheet.table(
        "A curve stops where it expects less than a tenth of a claim",
        CHART_POINTS,
        [
            Calc("size", "Size", WHOLE, f"first_size*(largest_claim/first_size)^(({{i}}-1)/{CHART_POINTS})"),
            Calc("observed_survival", "Claims", decimals(5), observed, note="Kaplan-Meier", spill=True),
            *(
                curve(f"rank_{rank}_survival", f"Rank {rank}", f"{{ranked_dist[${rank}]}}", f"COUNT(fit_aic)<{rank}")
                for rank in range(1, CHARTED_FITS + 1)
            ),
            curve("chosen_survival", "Chosen, if another", "severity", f"chosen_rank<={CHARTED_FITS}"),
        ],
    )
