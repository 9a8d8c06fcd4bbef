"""Powell (1986): the added sheet that prices a layer."""

from workbooks.source.kit import (
    ANY_TEXT,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    percent,
    whole,
)
from workbooks.source.papers.powell_1986_inputs import RATE, SHARE, or_blank


def add_pricing(book: Template) -> None:
    sheet = book.sheet(
        "Pricing", "The price of a layer", "This sheet is not in the paper, and its inputs are invented."
    )
    blank = "Blank: unlimited"
    sheet.fields(
        "Claims and terms",
        [
            Input("claim_count", "Ground-up claims a year", TEXT, ANY_TEXT, value="negbin(mean=120, variance=180)"),
            Input(
                "severity",
                "One ground-up claim",
                TEXT,
                ANY_TEXT,
                value="lognormal(mean=25000, cv=3)",
                note="Distributions as DIST writes them. A count may be a Poisson mean.",
            ),
            Input("layer_limit", "Limit", WHOLE, above(0), value=500_000),
            Input("layer_attachment", "Attachment", WHOLE, at_least(0), value=250_000),
            Input("layer_deductible", "Aggregate deductible", WHOLE, at_least(0), value=50_000),
            Input("layer_aggregate", "Aggregate limit", WHOLE, above(0), value=None, note=blank, optional=True),
            Input(
                "layer_reinstatements",
                "Reinstatements",
                PLAIN,
                whole(0),
                value=1,
                note=f"{blank} and free",
                optional=True,
            ),
            Input("layer_reinstatement_rate", "Price of a reinstatement", percent(0), at_least(0), value=1),
            Input("target_loss_ratio", "Reinsurer's loss ratio", SHARE, above(0), value=0.75),
            Input("loss_ratio_dist", "Quota share's loss ratio", TEXT, ANY_TEXT, value="lognormal(mean=0.62, cv=0.15)"),
        ],
    )
    cover = f"{or_blank('layer_aggregate')},{or_blank('layer_reinstatements')}"
    terms = f"claim_count,severity,layer_limit,layer_attachment,layer_deductible,{cover}"
    layer_loss = "DIST_MEAN(DIST_COMPOUND(claim_count,DIST_LAYER(severity,layer_limit,layer_attachment)))"
    sheet.fields(
        "The layer",
        [
            Calc("expected_layer_loss", "Expected loss in the layer", WHOLE, layer_loss, note="Before aggregate terms"),
            Spill(
                f"TRANSPOSE(TREATY_EXPECTED_RECOVERY({terms}))",
                [
                    Calc("expected_recovery", "Expected recovery", WHOLE),
                    Calc("recovery_sd", "Its standard deviation", WHOLE),
                    Calc("chance_of_recovery", "Chance of a recovery", RATE),
                    Calc("chance_of_exhaustion", "Chance of using all the cover", RATE),
                    Calc("limits_reinstated", "Expected limits reinstated", decimals(4)),
                ],
            ),
            Calc("pure_premium", "Pure premium", WHOLE, f"TREATY_PURE_PREMIUM({terms},layer_reinstatement_rate)"),
            Calc("layer_premium", "Up-front premium", WHOLE, "pure_premium/target_loss_ratio", strong=True),
            Calc(
                "expected_reinstatement_premium",
                "Expected reinstatement premium",
                WHOLE,
                'IF(layer_reinstatements="",0,layer_premium*layer_reinstatement_rate*limits_reinstated)',
            ),
            Calc("rate_on_line", "Rate on line", RATE, "layer_premium/layer_limit"),
        ],
    )
    rated = "DIST_COMPOUND(claim_count,DIST_LAYER(severity,rated_limit,retro_attachment))"
    swing = "retro_subject_premium,margin,minimum_rate,maximum_rate,loss_factor"
    scale = "scale_ratio,scale_commission"
    sheet.fields(
        "Accruals under the terms on Inputs",
        [
            Divider("Swing rate, on these claims"),
            Calc("swing_at_mean", "At the expected losses", RATE, f"TREATY_SWING_RATE(DIST_MEAN({rated}),{swing})"),
            Calc("expected_swing", "Expected", RATE, f"TREATY_EXPECTED_SWING_RATE({rated},{swing})", strong=True),
            Divider("Sliding commission, on this loss ratio"),
            Calc(
                "commission_at_mean",
                "At the expected loss ratio",
                RATE,
                f"TREATY_SLIDING_COMMISSION(DIST_MEAN(loss_ratio_dist),{scale})",
            ),
            Calc(
                "expected_commission",
                "Expected",
                RATE,
                f"TREATY_EXPECTED_COMMISSION(loss_ratio_dist,{scale})",
                strong=True,
            ),
        ],
    )
