"""Wiser (1986): the sheet that Exhibits 1 to 3 share."""

import re

from workbooks.source.kit import TEXT, WHOLE, Calc, Sheet, Spill, Template, decimals, percent

ROOM = 15
RATIO, CHANCE = percent(1), percent(2)
PARTIES = ["Gross", "Proportional", "Excess", "Net"]


def treaty_of(risk: int) -> str:
    return f"{{excess_limit[${risk}]}},{{excess_retention[${risk}]}}"


class Exhibit:
    """One risk's sheet. In its formulas #name is the exhibit's own item, and @name is the risk's input."""

    def __init__(self, number: int, risk: int) -> None:
        self.number, self.risk, self.prefix = number, risk, f"exhibit_{number}_"

    def own(self, formula: str) -> str:
        return re.sub(r"@(\w+)", rf"{{\1[${self.risk}]}}", formula).replace("#", self.prefix)

    def calc(self, name: str, label: str, format: str, formula: str = "", first: str = "", last: str = "") -> Calc:
        return Calc(self.prefix + name, label, format, self.own(formula), first=self.own(first), last=self.own(last))

    def add(self, book: Template, title: str, share: str) -> None:
        name = f"Exhibit {self.number}"
        sheet = book.sheet(name, f"{name}. {title}", "The net keeps all the other expenses.")
        self._results(sheet)
        self._costs(sheet)
        self._division(sheet, share)
        self._first_dollar(sheet)
        spans = {
            "share": ("ceded[$2]", "ceded[$2]"),
            "bounds": ("policy_start", "treaty_end"),
            "amounts": ("premium", "profit"),
            "ratios": ("loss_ratio", "loading"),
            "costs": ("proportional_cost", "mixing_cost"),
            "distribution": ("by_number", "by_amount"),
        }
        for name, (first, last) in spans.items():
            book.define(self.prefix + name, self.prefix + first, self.prefix + last)

    def _results(self, sheet: Sheet) -> None:
        def shared(name: str, label: str, formula: str) -> Calc:
            return self.calc(name, label, WHOLE, formula, last=f"{{#{name}[$1]}}-{{#{name}[$2]}}-{{#{name}[$3]}}")

        def ratio(name: str, label: str, top: str, bottom: str = "{#premium}") -> Calc:
            return self.calc(name, label, RATIO, f'IF({bottom}=0,"",{top}/{bottom})')

        sheet.lines(
            "Results",
            4,
            [
                shared("premium", "Premium", "@direct_premium*{#premium_share}"),
                shared("commission", "Commission", "{#premium}*{#commission_rate}"),
                self.calc("expenses", "Other expenses", WHOLE, "{#premium}*{#expense_rate}", last="{#expenses[$1]}"),
                shared("losses", "Expected losses", "@direct_premium*@expected_loss_ratio*{#loss_share}"),
                self.calc("profit", "Profit", WHOLE, "{#premium}-{#commission}-{#expenses}-{#losses}"),
                ratio("loss_ratio", "Loss ratio", "{#losses}"),
                ratio("expense_ratio", "Expense ratio", "({#commission}+{#expenses})"),
                ratio("combined_ratio", "Combined ratio", "({#premium}-{#profit})"),
                ratio("loading", "Profit over losses", "{#profit}", "ROUND({#losses},6)"),
                self.calc("severity", "Average claim", WHOLE, 'IF({#frequency}=0,"",{#losses}/{#frequency})'),
                self.calc(
                    "frequency",
                    "Expected claims",
                    decimals(3),
                    "{#frequency[$1]}*{#claim_share}",
                    first="{#losses}/DIST_MEAN(#claim)",
                    last="{#frequency[$1]}",
                ),
            ],
            header=PARTIES,
        )

    def _costs(self, sheet: Sheet) -> None:
        cost = "{{#premium[${0}]}}-{{#commission[${0}]}}-{{#losses[${0}]}}".format
        unmixed = "@direct_premium*(@excess_rate*(1-@excess_commission)-@expected_loss_ratio*{#excess[$1]})"
        sheet.fields(
            "Cost of reinsurance",
            [
                self.calc("proportional_cost", "Proportional", WHOLE, cost(2)),
                self.calc("excess_cost", "Excess", WHOLE, cost(3)),
                self.calc("both_cost", "Both", WHOLE, "#proportional_cost+#excess_cost"),
                self.calc("unmixed_cost", "Excess, with no cession", WHOLE, unmixed),
                self.calc("added_cost", "Added by the cession", WHOLE, "ROUND(#both_cost-#unmixed_cost,2)"),
                self.calc("scaled_cost", "Excess, scaled to its premium", WHOLE, "#unmixed_cost*(1-#share)"),
                Calc(
                    self.prefix + "mixing_cost",
                    "Cost of mixing",
                    WHOLE,
                    self.own("ROUND(#excess_cost-#scaled_cost,2)"),
                    strong=True,
                ),
            ],
        )

    def _division(self, sheet: Sheet, share: str) -> None:
        sheet.lines(
            "Each party's terms",
            3,
            [
                self.calc("premium_share", "Share of premium", RATIO, "#share", "1", "@excess_rate*(1-#share)"),
                self.calc(
                    "commission_rate",
                    "Commission",
                    RATIO,
                    "@proportional_commission",
                    "@commission_ratio",
                    "@excess_commission",
                ),
                self.calc(
                    "expense_rate",
                    "Other expenses",
                    RATIO,
                    "@proportional_expense_ratio",
                    "@other_expense_ratio",
                    "@excess_expense_ratio",
                ),
                self.calc("loss_share", "Share of losses", RATIO, "{#proportional[$2]}", "1", "{#excess[$2]}"),
                self.calc("claim_share", "Share of claims", RATIO, "1", "1", "{#excess_claims[$2]}"),
            ],
            header=PARTIES[:3],
        )
        sheet.fields(
            "The claim",
            [
                self.calc(
                    "ground_up",
                    "From the first dollar",
                    TEXT,
                    "DIST_FROM_MOMENTS(@severity_family,@severity_mean,@severity_cv)",
                ),
                self.calc(
                    "claim", "To the policy", TEXT, "DIST_LAYER(#ground_up,@policy_limit,@underlying_retention,TRUE)"
                ),
            ],
        )
        sheet.table(
            "How losses divide, without the cession and with it",
            2,
            [
                self.calc("ceded", "Share ceded", RATIO, share, first="0"),
                Spill(
                    self.own(f"TREATY_MIXING(#claim,#ceded,{treaty_of(self.risk)})"),
                    [
                        self.calc("proportional", "Proportional", CHANCE),
                        self.calc("excess", "Excess", CHANCE),
                        self.calc("net", "Net", CHANCE),
                        self.calc("excess_claims", "Claims to the excess", CHANCE),
                    ],
                ),
            ],
        )

    def _first_dollar(self, sheet: Sheet) -> None:
        in_policy = "@underlying_retention+MIN(@policy_limit,{})".format
        sheet.fields(
            "In first-dollar terms",
            [
                self.calc("policy_start", "The policy starts", WHOLE, "@underlying_retention"),
                self.calc("treaty_start", "The excess treaty starts", WHOLE, in_policy("@excess_retention/(1-#share)")),
                self.calc("policy_end", "The policy ends", WHOLE, "@underlying_retention+@policy_limit"),
                self.calc(
                    "treaty_end",
                    "The excess treaty ends",
                    WHOLE,
                    in_policy("(@excess_retention+@excess_limit)/(1-#share)"),
                ),
            ],
        )
        below = "(DIST_LEV(#bounds,#ground_up)-#bounds*DIST_SF(#bounds,#ground_up))/@severity_mean"
        sheet.table(
            "Claims below those amounts",
            4,
            [
                self.calc("bound", "Amount", WHOLE, "{#bounds}"),
                Spill(
                    self.own("DIST_CDF(#bounds,#ground_up)"), [self.calc("by_number", "Share by number", decimals(7))]
                ),
                Spill(self.own(below), [self.calc("by_amount", "Share by amount", decimals(7))]),
            ],
        )
