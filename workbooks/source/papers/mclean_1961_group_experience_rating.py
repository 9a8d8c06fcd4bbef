"""McLean (1961): renewing a group health account, with trend measured net of benefit upgrades."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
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
from workbooks.source.papers.mclean_1961_credibility import add_credibility_table

NAME = "1961-mclean-group-experience-rating"
PERIODS, STEPS, YEARS = 5, 8, 10
CENTS, RATIO, SHARE = decimals(2), decimals(3), percent(1)
STAYS = ["Ordinary", "Maternity A", "Maternity B"]


def build() -> Template:
    book = Template(
        NAME,
        title="Experience rating of group hospital cover",
        job="Renew a group health account, measure trend net of upgrades, and rescale a credibility table",
        topic="Credibility and experience rating",
        method=[
            "A group's claims are trended and set against its premium at present manual rates. The change from "
            "manual is its credibility times (that loss ratio / the permissible ratio - 1), rounded to a step.",
            "Credibility is read from a table of weighted contract months. As claims become more frequent, the "
            "table's limits are divided by the rise in incidence. Trend is measured with each year's room and board "
            "restated at the year before's cost per day, so that richer benefits do not count as trend.",
        ],
        use=[
            "Put the account on Inputs and read Renewal. Clear the paper's trend factor override first. The selected "
            "trend does not follow the one that Trend measures from the book's data on Costs.",
            "Put your table on Credibility. To rescale it, fill in Incidence. To use it as it stands, select an "
            "adjustment factor of 1 on Inputs, and leave the sample on Incidence.",
        ],
        caveats=[
            "The paper rounds at most steps, and so do we. Renewal and Trend also show the result with no rounding. "
            "Exhibit IX uses 1.29 where 1.09 cubed rounds to 1.30; the override repeats that.",
            "Holding the cost per day removes the inflation of room prices along with upgrades. That suits a fixed "
            "daily allowance, and understates the trend of full cover.",
        ],
    )
    _inputs(book)
    _renewal(book)
    _costs(book)
    _trend(book)
    add_credibility_table(book)
    _balance(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet(
        "Inputs", subtitle="The account, and the plan. Other data is on Costs, Incidence and Credibility."
    )
    sheet.table(
        "The account's experience",
        PERIODS,
        [
            Input("group_year", "Period", TEXT, ANY_TEXT, value=["1957-58", "1958-59"], optional=True),
            Input("group_paid", "Paid", CENTS, at_least(0)),
            Input("group_outstanding", "Outstanding", CENTS, at_least(0)),
            Input("group_actual_premium", "Premium charged", CENTS, above(0)),
            Input("group_manual_premium", "At present manual rates", CENTS, above(0)),
            Input("trend_years", "Years of trend", decimals(2), at_least(0)),
            Input("trend_factor_override", "Trend factor override", decimals(2), above(0), optional=True),
        ],
        room=True,
        gaps=False,
    )
    sheet.note(
        "An override replaces its period's trend factor, whatever the selected trend. The 1.29 is the paper's: clear "
        "it for your own account."
    )
    months = Input("group_contract_months", "In all periods", WHOLE, at_least(0))
    sheet.lines("Its contract months", 2, [months], header=["Individual", "Family"])
    blank = "Blank to take it from Rescaling"
    sheet.fields(
        "The plan",
        [
            Input("selected_trend", "Selected yearly trend", SHARE, above(-1, 1)),
            Input("family_weight", "Weight of a family contract", decimals(2), above(0), keep=True),
            Input("rating_step", "Step of the rating", SHARE, above(0), keep=True),
            Input("factor_step", "Step of the adjustment factor", decimals(2), above(0), keep=True),
            Input(
                "selected_adjustment",
                "Selected adjustment factor",
                CENTS,
                above(0),
                value=None,
                optional=True,
                note=blank,
            ),
        ],
    )
    sheet.table(
        "Permissible loss ratios",
        STEPS,
        [
            Input("permissible_from_credibility", "From credibility", decimals(2), FRACTION, rising=True),
            Input("permissible_loss_ratio", "Loss ratio", SHARE, above(0)),
        ],
        room=True,
        gaps=False,
    )


def _renewal(book: Template) -> None:
    def then_total(name: str, label: str, formula: str) -> Calc:
        summed = f"IF({{i}}<=COUNT(group_paid),{formula},SUM({{{name}[:-1]}}))"
        return Calc(name, label, CENTS, summed, first=formula)

    sheet = book.sheet("Renewal", "The renewal rating", "Exhibit IX.")
    factor = 'IF({trend_factor_override}="",ROUND({indicated_trend_factor},2),{trend_factor_override})'
    sheet.table(
        "Experience",
        PERIODS,
        [
            Calc("renewal_period", "Period", TEXT, 'IF({group_year}="","Period "&{i},{group_year})'),
            Calc("group_incurred", "Incurred", CENTS, "{group_paid}+{group_outstanding}"),
            Calc("paid_ratio", "Loss ratio", SHARE, "{group_paid}/{group_actual_premium}", note="paid"),
            Calc("incurred_ratio", "Loss ratio", SHARE, "{group_incurred}/{group_actual_premium}", note="incurred"),
            Calc("indicated_trend_factor", "Trend factor", decimals(4), "(1+selected_trend)^{trend_years}"),
            Calc("trend_factor", "Factor used", decimals(2), factor),
        ],
        key="group_paid",
    )
    book.define("group_actual_loss_ratio", "paid_ratio", "incurred_ratio")
    period = 'IF({i}<=COUNT(group_paid),INDEX(renewal_period,{i}),IF({i}=COUNT(group_paid)+1,"Combined",""))'
    sheet.table(
        "Trended, and at present manual rates",
        PERIODS + 1,
        [
            Calc("trended_period", "Period", TEXT, period),
            then_total("group_trended_loss", "Trended losses", "INDEX(group_incurred,{i})*INDEX(trend_factor,{i})"),
            then_total("manual_premium", "Premium", "INDEX(group_manual_premium,{i})"),
            Calc("group_trended_loss_ratio", "Loss ratio", SHARE, "{group_trended_loss}/{manual_premium}"),
        ],
        key="trended_period",
    )
    months = "{group_contract_months[$1]}+family_weight*{group_contract_months[$2]}"
    # Unlike LOOKUP, a count gives the same result in every host on a list out of order, so the check can report it.
    reached = "SUMPRODUCT(ISNUMBER({0})*({0}<={1}))".format
    level = reached("revised_lower_limit", "weighted_contract_months")
    credibility = f"IF({level}=0,0,INDEX(credibility_level,{level}))"
    permissible = f"INDEX(permissible_loss_ratio,MAX(1,{reached('permissible_from_credibility', 'group_credibility')}))"
    ratio = "ROUND(INDEX(group_trended_loss_ratio,COUNT(group_paid)+1),2)"
    rating = "ROUND(ROUND(indicated_change/rating_step,10),0)*rating_step"
    departure = 'MAX(IF(trend_factor_override="",0,ABS(trend_factor_override-(1+selected_trend)^trend_years)))'
    basis = (
        f'IF({departure}>0.01,"NOT THE SELECTED TREND: see the override",'
        'IF(COUNT(trend_factor_override)>0,"The selected trend, with a small override",'
        '"The selected trend"))'
    )
    divisor = "Selected on Inputs, or from Rescaling"
    sheet.fields(
        "Rating",
        [
            Calc("trend_basis", "Trend used", TEXT, basis, strong=True),
            Calc("renewal_adjustment", "Divisor of the credibility table", CENTS, "adjustment_used", note=divisor),
            Calc("weighted_contract_months", "Weighted contract months", WHOLE, months),
            Calc("group_credibility", "Credibility", decimals(2), credibility, note="0 below the table"),
            Calc("group_permissible_ratio", "Permissible loss ratio", SHARE, permissible),
            Calc("rounded_ratio", "Combined loss ratio", SHARE, ratio, note="To a whole percent"),
            Calc(
                "indicated_change",
                "Indicated change",
                SHARE,
                "group_credibility*(rounded_ratio/group_permissible_ratio-1)",
            ),
            Calc("renewal_rating", "Change from manual rates", SHARE, rating, strong=True),
        ],
    )
    exact = (
        "TRANSPOSE(XMOD_GROUP_RENEWAL(group_incurred,group_manual_premium,group_credibility,group_permissible_ratio,"
        "trend_years,selected_trend))"
    )
    results = [Calc("exact_change", "Indicated change", SHARE), Calc("exact_ratio", "Combined loss ratio", SHARE)]
    sheet.fields("With no rounding and no override", [Spill(exact, results)])


def _costs(book: Template) -> None:
    sheet = book.sheet(
        "Costs", "The whole book's costs", "Consecutive years, oldest first. Enter 0 for a stay not covered."
    )
    sheet.lines(
        "Exposure and claims by year",
        YEARS,
        [
            Input("cost_year", "Year", PLAIN, whole(), value=range(1955, 1960)),
            Input("contract_months", "Contract months", WHOLE, above(0)),
            Input("total_incurred", "All claims incurred", WHOLE, above(0)),
            Input("room_amount", "Room and board", WHOLE, at_least(0), width=len(STAYS), headers=STAYS),
            Input("room_days", "Days", WHOLE, at_least(0), width=len(STAYS), headers=STAYS),
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Costs: the years are consecutive, and each stay has an amount and days",
        'AND(SUMPRODUCT(({cost_year[$2:]}<>"")*({cost_year[$2:]}<>{cost_year[:$-2]}+1))=0,'
        "COUNT(room_amount,room_days)=2*ROWS(room_days)*COUNT(cost_year))",
        "Costs: the years must be consecutive, and each kind of stay needs an amount and days in each",
    )
    weights = Input("trend_weight", "Weight", decimals(1), at_least(0), keep=True)
    sheet.lines("Weights of three successive increases", 3, [weights], header=["Oldest", "Middle", "Latest"])


def _trend(book: Template) -> None:
    def by_stay(name: str, label: str, format: str, formula: str, first: str = '""') -> Calc:
        return Calc(name, label, format, formula, first=first, width=len(STAYS), headers=STAYS)

    def from_second(name: str, label: str, format: str, formula: str) -> Calc:
        return Calc(name, label, format, formula, first='""')

    def weighted(name: str, increases: str) -> Calc:
        terms = "+".join(f"{{trend_weight[${k}]}}*INDEX({increases},{{j}}-{3 - k})" for k in (1, 2, 3))
        formula = f'IF({{j}}>COUNT(trend_weight),({terms})/SUM(trend_weight),"")'
        return Calc(name, "Weighted increase", SHARE, formula, strong=True)

    per_diem = 'IF({room_days}=0,"",ROUND({room_amount}/{room_days},2))'
    restated = 'IF({room_per_diem[0,-1]}="",{room_amount},{room_days}*{room_per_diem[0,-1]})'
    adjustment = "ROUND({restated}/{contract_months},3)-ROUND({room_amount}/{contract_months},3)"
    upgrades = (
        "SUM(IF({room_days[:,-1]}=0,0,{room_amount[:,0]}-{room_days[:,0]}*{room_amount[:,-1]}/{room_days[:,-1]}))"
    )
    exact = "({total_incurred}-{upgrades})/{contract_months}/({total_incurred[-1]}/{contract_months[-1]})-1"
    subtitle = "Exhibits VII and VIII. A kind of stay with no days in the year before is not restated."
    book.sheet("Trend", "Trend net of benefit upgrades", subtitle).lines(
        "Yearly increase in cost for each contract month",
        YEARS,
        [
            by_stay("room_per_diem", "Cost per day", CENTS, per_diem, first=""),
            by_stay("restated", "Restated amount", WHOLE, restated),
            by_stay("adjustment", "Adjustment", RATIO, adjustment),
            from_second("all_adjustments", "Total adjustment", RATIO, "SUM({adjustment[:,0]})"),
            Calc("pure_premium", "Pure premium", RATIO, "ROUND({total_incurred}/{contract_months},3)"),
            from_second("adjusted", "Adjusted pure premium", RATIO, "{pure_premium}+{all_adjustments}"),
            from_second("increase", "Increase", SHARE, "{adjusted}/{pure_premium[-1]}-1"),
            weighted("three_year_increase", "increase"),
            Divider("With no rounding"),
            from_second("upgrades", "Cost of upgrades", WHOLE, upgrades),
            from_second("exact_increase", "Increase", SHARE, exact),
            weighted("exact_three_year_increase", "exact_increase"),
        ],
        header=Calc("trend_year", "Year", PLAIN, "{cost_year}", key="cost_year"),
        key="contract_months",
    )
    for name, cells in {
        "room_restated_amount": "restated[:,$2:]",
        "room_adjustment": "adjustment[:,$2:]",
        "total_adjustment": "all_adjustments[$2:]",
        "adjusted_pure_premium": "adjusted[$2:]",
        "annual_increase": "increase[$2:]",
        "weighted_increase": "three_year_increase[$4:]",
    }.items():
        book.define(name, cells)


def _balance(book: Template) -> None:
    bodies = ["All groups", "Sample of rated groups", "100 groups, as rated", "The same, rated with no trend"]
    book.sheet("Balance", "Does the plan balance?", "Exhibit X. Set these against the permissible loss ratios.").table(
        "Loss ratios after rating",
        STEPS,
        [
            Input("balance_body", "Business", TEXT, ANY_TEXT, value=bodies, optional=True),
            Input("balance_premium", "Earned premium", WHOLE, above(0)),
            Input("balance_loss", "Incurred losses", WHOLE, at_least(0)),
            Calc("balance_loss_ratio", "Loss ratio", SHARE, "{balance_loss}/{balance_premium}"),
        ],
        key="balance_premium",
        room=True,
    )
