"""Bailey (1961): the primary value of a loss, and how closely three practical plans follow it."""

from workbooks.source.kit import (
    FRACTION,
    PLAIN,
    WHOLE,
    Calc,
    Input,
    Labels,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    percent,
)
from workbooks.source.papers.bailey_1961_plans import MEAN, RISKS, SAMPLES, SIZES, add_plans, primary_values

NAME = "1961-bailey-experience-rating"
CLAIMS = 200


def build() -> Template:
    book = Template(
        NAME,
        title="Experience rating reassessed",
        job="Find the primary value of a loss from a size distribution, and test a plan's split against it",
        topic="Credibility and experience rating",
        method=[
            "Dollar t of a loss has the credibility n S / (n S + k), where n is the risk's expected claims and S is "
            "the share of claims that reach t. The sum over a loss's dollars is its primary value, our standard.",
            "A multi-split plan, a plan that counts losses in full up to a limit, and a single split with one "
            "credibility are each set against the standard, by their average and their average absolute error.",
        ],
        use=[
            "Put your size distribution on Sizes, and four specimen risks on Inputs. Standard gives the primary "
            "values, and the limit at which counting in full has the same average.",
            "The plans' terms on Inputs are selections and do not follow the data. Change them until Averages shows "
            "the fit you want. Rating applies the paper's recommended plan to one risk's claims.",
        ],
        caveats=[
            "The paper's averages for the multi-split plan ignore the accident limit that its single losses obey. "
            "Averages shows them both ways.",
            "Every claim is taken to be at the top of its interval, which gives the paper's mean of 107.2. With wide "
            "intervals that overstates the mean. The risk on Rating is invented.",
        ],
    )
    _inputs(book)
    _sizes(book)
    _standard(book)
    add_plans(book)
    _rating(book)
    return book


def _inputs(book: Template) -> None:
    def pair(name: str, label: str) -> Input:
        format, valid = (percent(1), FRACTION) if "credibility" in name else (WHOLE, above(0))
        return Input(name, label, format, valid, width=2, headers=["Equal average", "Least error"])

    sheet = book.sheet("Inputs", subtitle="The standard and the plans. The size distribution is on Sizes.")
    sheet.lines(
        "Specimen risks",
        len(RISKS),
        [
            Input("expected_claims", "Expected claims", "#,##0.0", above(0)),
            Input("wc_expected_losses", "Expected losses", WHOLE, above(0), note="For the multi-split plan"),
        ],
        header=[f"Risk {risk}" for risk in RISKS],
    )
    sheet.fields(
        "The standard, and the multi-split plan (inferred)",
        [
            Input("credibility_k", "k", decimals(2), above(0), note="1 / CV^2 of risks' true frequencies", keep=True),
            Input("wc_split_point", "Split point, s", WHOLE, above(0)),
            Input("wc_primary_constant", "Constant, c", WHOLE, at_least(0), note="Primary is (s + c) A / (A + c)"),
            Input("wc_ballast", "Ballast where W is 0", WHOLE, at_least(0)),
            Input("wc_weight_start", "Expected losses where W starts", WHOLE, at_least(0)),
            Input("wc_self_rating_point", "Expected losses where W is 1", WHOLE, above(0)),
            Input("wc_accident_limit", "Accident limit", WHOLE, above(0)),
        ],
    )
    book.check(
        "Inputs: W starts below the self-rating point",
        "wc_weight_start<wc_self_rating_point",
        "Inputs: W must start at lower expected losses than those where it is 1",
    )
    sheet.table(
        "The plans to compare",
        len(RISKS),
        [
            Labels("compared_risk", "Risk", PLAIN, RISKS),
            pair("compare_wc_expected", "Multi-split: expected losses"),
            pair("compare_full_limit", "In full: limit"),
            pair("compare_pa_credibility", "Single split: credibility"),
            pair("compare_pa_limit", "Single split: limit"),
        ],
    )
    sheet.lines("D ratios", 2, [Input("d_ratio_limits", "Limits", WHOLE, at_least(0), keep=True)])
    sheet.fields(
        "The Canadian example",
        [
            Input("canada_losses", "Losses", WHOLE, at_least(0), keep=True),
            Input("canada_car_years", "Car years", WHOLE, above(0), keep=True),
            Input("canada_frequency", "Claim frequency", decimals(3), above(0), keep=True),
            Input("canada_claim_free_mod", "Modification if claim-free", decimals(3), FRACTION, keep=True),
        ],
    )
    sheet.table("Losses to show", SAMPLES, [Input("sample_loss_sizes", "Loss", WHOLE, above(0), keep=True)], room=True)


def _sizes(book: Template) -> None:
    subtitle = "The appendix. A claim reaches an interval if it is above the top of the one before."
    book.sheet("Sizes", "Claims by size", subtitle).table(
        "Size distribution",
        SIZES,
        [
            Input("loss_size_grid", "Top of interval", WHOLE, above(0), rising=True),
            Input("claim_survival", "Share that reach it", decimals(6), FRACTION),
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Sizes: the shares fall from 1",
        "AND({claim_survival[$1]}=1,SUMPRODUCT(--({claim_survival[$2:]}>{claim_survival[:$-2]}))=0)",
        "Sizes: the shares must start at 1 and never rise",
    )


def _standard(book: Template) -> None:
    sheet = book.sheet("Standard", "The primary value of a loss", "The table of primary losses, and the appendix.")
    sheet.table(
        "Primary values",
        SAMPLES,
        [Calc("loss", "Loss", WHOLE, "{sample_loss_sizes}"), *primary_values("primary", "sample_loss_sizes")],
        key="sample_loss_sizes",
    )
    book.define("primary_loss", "primary_1", "primary_4")
    results = [
        Calc("equal_average_limit", "Loss limit with the same average", WHOLE, strong=True),
        Calc("primary_loss_average", "Average primary value", MEAN),
        Calc("primary_share", "Share of the average claim", percent(1)),
    ]
    limits = "TRANSPOSE(XMOD_PRIMARY_LIMIT(expected_claims,severity,credibility_k))"
    sheet.lines("Averages", len(RISKS), [Spill(limits, results)], header=[f"Risk {risk}" for risk in RISKS])
    d_ratio = Calc("d_ratio", "D ratio", percent(1), "DIST_LEV(d_ratio_limits,severity)/average_claim", spill=True)
    sheet.lines(
        "Share of losses within a limit", 2, [d_ratio], header=Calc("d_limit", "Limit", WHOLE, "{d_ratio_limits}")
    )
    first_dollar = "(1-canada_claim_free_mod)*canada_pure_premium/canada_frequency"
    sheet.fields(
        "Other figures",
        [
            Calc("average_claim", "Average claim", MEAN, "DIST_MEAN(severity)"),
            Calc("canada_pure_premium", "Canadian pure premium", decimals(2), "canada_losses/canada_car_years"),
            Calc("canada_first_dollar_weight", "Weight of its first dollar", decimals(2), first_dollar),
        ],
    )
    z = "ROUND({expected_claims[j]}*{claim_survival}/({expected_claims[j]}*{claim_survival}+credibility_k),3)"
    running = "{appendix_primary_loss[-1,0]}+{appendix_credibility}*({loss_size_grid}-{loss_size_grid[-1]})"
    first, headers = "{appendix_credibility}*{loss_size_grid}", ["Risk 1", "Risk 2"]
    sheet.table(
        "The first intervals, with Z to three places",
        10,
        [
            Calc("appendix_size", "Top of interval", WHOLE, "{loss_size_grid}"),
            Calc("appendix_credibility", "Credibility, Z", decimals(3), z, width=2, headers=headers),
            Calc("appendix_primary_loss", "Primary value", decimals(3), running, first=first, width=2, headers=headers),
        ],
        key="loss_size_grid",
    )


def _rating(book: Template) -> None:
    def modification(counted: str, d_ratio: str) -> str:
        return f"{counted}/risk_expected_losses+1-{d_ratio}"

    sheet = book.sheet("Rating", "One risk under the recommended plan", "Losses count in full up to a limit.")
    claims = "risk_expected_losses/average_claim,severity,credibility_k"
    standard = modification("SUM(claim_value)", f"INDEX(XMOD_PRIMARY_LIMIT({claims}),1,3)")
    sheet.fields(
        "The risk (invented)",
        [
            Input("risk_expected_losses", "Expected losses", WHOLE, above(0), value=2000),
            Input("swing", "Largest swing from one loss", percent(0), above(0), value=0.25, keep=True),
            Calc("risk_limit", "Loss limit", WHOLE, "swing*risk_expected_losses"),
            Calc("risk_d_ratio", "D ratio", percent(1), "DIST_LEV(risk_limit,severity)/average_claim"),
            Calc(
                "risk_mod", "Modification", decimals(3), modification("SUM(claim_counted)", "risk_d_ratio"), strong=True
            ),
            Calc("standard_mod", "Modification by the standard", decimals(3), standard),
        ],
    )
    sample, value = [6, 15, 3, 240, 48, 9, 2600, 22, 75, 4, 130, 11], f"XMOD_PRIMARY_VALUE(risk_claims,{claims})"
    sheet.table(
        "Its claims (invented)",
        CLAIMS,
        [
            Input("risk_claims", "Claim", WHOLE, at_least(0), value=sample, optional=True),
            Calc("claim_counted", "Within the limit", WHOLE, "MIN({risk_claims},risk_limit)"),
            Calc("claim_value", "Primary value", MEAN, value, spill=True),
        ],
        key="risk_claims",
        room=True,
    )
