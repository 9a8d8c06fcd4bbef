"""Powell (1986): ceded premium, commission and losses under the common treaty clauses, and a layer's price."""

from workbooks.source.kit import PLAIN, TEXT, WHOLE, Calc, Labels, Spill, Template, decimals, line, points
from workbooks.source.papers.powell_1986_inputs import (
    CASES,
    RATE,
    RECOVERIES,
    SCENARIOS,
    SHARE,
    add_claims,
    add_inputs,
    or_blank,
)
from workbooks.source.papers.powell_1986_pricing import add_pricing

NAME = "1986-powell-treaty-accounting"


def build() -> Template:
    book = Template(
        NAME,
        title="Treaty accounting",
        job="Work out ceded premium, commission and losses under the common treaty clauses, and price a layer",
        topic="Reinsurance",
        method=[
            "Each treaty sees the loss and the premium that the one before it leaves. Ceded premium is never less "
            "than the minimum to date. A sliding scale moves the commission with the loss ratio, and a swing rate "
            "moves the premium with the ceded losses.",
            "Pricing is our addition. It finds the year's expected recovery from a claim count and a severity, and "
            "the up-front premium that equals it once reinstatement premiums are counted.",
        ],
        use=[
            "Put each clause's terms on Inputs and its losses on Claims. The clauses stand apart from each other, so "
            "leave the example in any that you do not need.",
            "Pricing has its own inputs. Its last section gives the expected swing rate and commission, which an "
            "accrual needs while losses are still uncertain.",
        ],
        caveats=[
            "The paper cedes 50,000 of a 200,000 claim to 400,000 excess of 100,000. It is 100,000; the rate is the "
            "minimum either way.",
            "Table 1 is in thousands in the paper. The inputs on Pricing are invented.",
        ],
    )
    for add in (add_inputs, add_claims, _order, _deposit, _slide, _swing, _reinstatements, add_pricing):
        add(book)
    return book


def _order(book: Template) -> None:
    sheet = book.sheet("Order", "The order of two treaties", "Each sees what the one before it leaves.")
    sheet.table(
        "The treaties",
        2,
        [
            Labels("treaty", "Treaty", TEXT, ["Quota share", "Excess"]),
            Calc("treaty_limit", "Limit", WHOLE, "excess_limit", first='""'),
            Calc("treaty_attachment", "Attachment", WHOLE, "excess_attachment", first='""'),
            Calc("treaty_share", "Share", SHARE, "1", first="quota_share"),
            Calc("treaty_rate", "Rate", RATE, "excess_rate", first="quota_share"),
        ],
    )
    orders = {"Quota share first": ("share_first", "{1;2}"), "Excess first": ("excess_first", "{2;1}")}
    for title, (name, order) in orders.items():
        sheet.table(
            title,
            3,
            [
                Labels(f"{name}_treaty", "Treaty", TEXT, ["Quota share", "Excess", "Both"]),
                Spill(
                    f"TREATY_INURING({order},gross_loss,treaty_limit,treaty_attachment,treaty_share)",
                    [
                        Calc(f"{name}_subject_loss", "Subject", WHOLE, note="loss"),
                        Calc(f"{name}_loss", "Ceded", WHOLE, note="loss"),
                    ],
                ),
                Spill(
                    f"TREATY_INURING_PREMIUM({order},policy_premium,treaty_rate)",
                    [
                        Calc(f"{name}_subject_premium", "Subject", WHOLE, note="premium"),
                        Calc(f"{name}_premium", "Ceded", WHOLE, note="premium"),
                    ],
                ),
            ],
        )

    def either(name: str, label: str, formula: str) -> Calc:
        return Calc(name, label, WHOLE, formula.replace("@", "excess_first"), first=formula.replace("@", "share_first"))

    for kind, figure in (("loss", "order_losses"), ("premium", "order_premiums")):
        sheet.table(
            f"Where the {kind} goes",
            2,
            [
                Labels(f"{kind}_order", "Order", TEXT, list(orders)),
                either(f"share_{kind}", "To quota share", f"{{@_{kind}[$1]}}"),
                either(f"excess_{kind}", "To excess", f"{{@_{kind}[$2]}}"),
                either(f"retained_{kind}", "Retained", f"{{@_subject_{kind}[$3]}}-{{@_{kind}[$3]}}"),
            ],
        )
        book.define(figure, f"share_{kind}", "retained_loss" if kind == "loss" else "excess_premium")


def _deposit(book: Template) -> None:
    book.sheet("Deposit", "Minimum and deposit", "The accrual is settled at the end of the year.").table(
        "Table 1. Ceded premium to date",
        4,
        [
            Calc("quarter", "Quarter", PLAIN, "{quarters}"),
            Calc("written", "Written premium", WHOLE, "{cumulative_written_premium}", key="cumulative_written_premium"),
            Spill(
                "TREATY_MINIMUM_DEPOSIT(written,deposit_treaty_rate,annual_minimum_deposit,"
                f"{or_blank('annual_minimum')},quarter/ROWS(quarter))",
                [
                    Calc("premium_at_rate", "At the rate", WHOLE),
                    Calc("deposit_to_date", "Deposit", WHOLE),
                    Calc("recorded_premium", "Recorded", WHOLE, strong=True),
                    Calc("table_1_accrued_premium", "Accrued, not paid", WHOLE),
                ],
            ),
        ],
    )
    book.define("table_1_ceded_premium", "premium_at_rate", "recorded_premium")


def _slide(book: Template) -> None:
    sheet = book.sheet("Sliding scale", "The sliding scale commission", "A higher loss ratio returns commission.")
    sheet.fields(
        "The provisional account",
        [
            Calc("slide_premium", "Ceded premium", WHOLE, "slide_share*slide_gross_premium"),
            Calc("provisional_amount", "Provisional commission", WHOLE, "provisional_commission*slide_premium"),
        ],
    )
    sheet.lines(
        "The scale, which is level beyond its ends",
        2,
        [
            Calc(
                "scale_ratio",
                "Loss ratio",
                SHARE,
                "pivot_ratio+(provisional_commission-minimum_commission)/slide",
                first="MAX(pivot_ratio-(maximum_commission-provisional_commission)/slide,0)",
            ),
            Calc("scale_commission", "Commission", RATE, "provisional_commission-slide*({scale_ratio}-pivot_ratio)"),
        ],
        header=["Start", "End"],
    )
    sheet.table(
        "The final account",
        SCENARIOS,
        [
            Calc("slide_scenario", "Scenario", PLAIN, "{slide_scenarios}"),
            Calc("slide_loss_ratio", "Loss ratio", SHARE, "{slide_losses}/slide_premium"),
            Calc(
                "final_commission_rate",
                "Commission rate",
                RATE,
                "TREATY_SLIDING_COMMISSION(slide_loss_ratio,scale_ratio,scale_commission)",
                spill=True,
                strong=True,
            ),
            Calc("slide_losses", "Ceded losses", WHOLE, "slide_share*{slide_gross_losses}"),
            Calc("final_commission", "Final commission", WHOLE, "{final_commission_rate}*slide_premium"),
            Calc("returned", "Owed to the reinsurer", WHOLE, "ROUND(provisional_amount-{final_commission},2)"),
        ],
        key="slide_gross_losses",
    )
    book.define("slide_ratios", "slide_loss_ratio", "final_commission_rate")
    book.define("slide_amounts", "slide_losses", "returned")
    sheet.chart(
        "The sliding scale",
        "scale_ratio",
        [line("scale_commission", "Scale"), points("final_commission_rate", "Scenarios", x="slide_loss_ratio")],
        "Ceded loss ratio",
        "Commission",
        y_format="0%",
    )


def _swing(book: Template) -> None:
    sheet = book.sheet("Swing rating", "The swing rated treaty", "The paper calls it retrospective rating.")
    claims = "{retro_claims[:,j]}"

    def in_layer(limit: str) -> str:
        return f"IF(COUNT({claims})=0,0,SUM(TREATY_RECOVERY({claims},{limit},retro_attachment)))"

    sheet.lines(
        "The final premium",
        2,
        [
            Calc("retro_ceded_losses", "Losses in the layer", WHOLE, in_layer("retro_limit")),
            Calc("retro_rated_losses", "Rated losses", WHOLE, in_layer("rated_limit"), note="Each within the cap"),
            Calc(
                "retro_final_rate",
                "Final rate",
                RATE,
                "TREATY_SWING_RATE(retro_rated_losses,retro_subject_premium,margin,minimum_rate,maximum_rate,"
                "loss_factor)",
                spill=True,
                strong=True,
            ),
            Calc("retro_premium", "Final premium", WHOLE, "{retro_final_rate}*retro_subject_premium"),
            Calc(
                "retro_additional_premium",
                "Additional premium",
                WHOLE,
                "ROUND({retro_premium}-provisional_rate*retro_subject_premium,2)",
                note="A refund is negative",
            ),
        ],
        header=CASES,
    )
    rated = "MAX({}_rate-margin,0)/loss_factor".format
    sheet.fields(
        "Where the cedant pays its own losses",
        [
            Calc("rated_limit", "Most that a loss is rated at", WHOLE, "MIN(retro_limit,retro_loss_cap)"),
            Calc(
                "swing_start", "The rate swings from", RATE, rated("minimum"), note="Rated losses over subject premium"
            ),
            Calc("swing_end", "The rate swings to", RATE, rated("maximum")),
        ],
    )
    book.define("retro_swing_range", "swing_start", "swing_end")
    sheet.fields(
        "Loss turned into premium, with no cap, bound or factor",
        [
            Calc("initial_premium", "Initial ceded premium", WHOLE, "margin*retro_subject_premium"),
            Calc(
                "ceded_reserve",
                "Ceded reserve",
                WHOLE,
                "TREATY_RECOVERY(transfer_gross_reserve,retro_limit,retro_attachment)",
                note="As much is owed as premium",
            ),
            Calc("net_reserve", "Net reserve", WHOLE, "transfer_gross_reserve-ceded_reserve"),
        ],
    )
    book.define("transfer_example", "initial_premium", "net_reserve")
    sheet.fields(
        "The same layer with an aggregate deductible",
        [Calc("aggregate_deductible", "Aggregate deductible", WHOLE, "deductible_rate*retro_subject_premium")],
    )
    sheet.lines(
        "What it leaves",
        2,
        [Calc("after_deductible", "Ceded losses", WHOLE, "MAX({retro_ceded_losses}-aggregate_deductible,0)")],
        header=CASES,
    )


def _reinstatements(book: Template) -> None:
    def share(name: str, label: str, term_left: str) -> Calc:
        terms = f"restored_loss,1,reinstatement_limit,reinstatement_rate,{or_blank('reinstatements')},{term_left}"
        return Calc(name, label, RATE, f"TREATY_REINSTATEMENT_PREMIUM({terms})", spill=True, total="sum")

    book.sheet("Reinstatements", "Reinstatement premiums", "As shares of the treaty's original premium.").table(
        "Pro rata to cover, to time and to both",
        RECOVERIES,
        [
            Calc("restored_month", "Months run", decimals(1), "{months_elapsed}"),
            Calc("restored_loss", "Cover used", WHOLE, "MIN({reinstatement_loss},reinstatement_limit)", total="sum"),
            Calc("term_left", "Term left", SHARE, "1-{months_elapsed}/12"),
            share("by_cover", "To cover", "1"),
            Calc("by_time", "To time", RATE, "IF({by_cover}>0,reinstatement_rate*{term_left},0)", total="sum"),
            share("by_both", "To both", "term_left"),
        ],
        key="reinstatement_loss",
    )
    book.define("reinstatement_shares", "by_cover_total", "by_time_total")
