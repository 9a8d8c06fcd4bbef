"""McIntosh (1961): the range that the class rates leave to judgment in each charge of a schedule."""

from workbooks.source.kit import (
    FRACTION,
    GENERAL,
    PLAIN,
    TEXT,
    Calc,
    Input,
    Labels,
    Spill,
    Template,
    at_least,
    bars,
    decimals,
    whole,
)

NAME = "1961-mcintosh-fire-schedule-limits"
CLASSES, CHARGES, RULES, CORNERS = 10, 14, 12, 14
RATE = decimals(3)
A_CHARGE = whole(1, CHARGES)
NUMBERS = range(1, CHARGES + 1)
ENDS = ["Lowest", "Highest"]
SCHEDULE = "hazard_share,target_rate"


def build() -> Template:
    book = Template(
        NAME,
        title="Limits to judgment in a rating schedule",
        job="Find the range left to judgment in each charge of a schedule, by linear programming",
        topic="Ratemaking",
        method=[
            "A class's average rate is the sum of the charges, each times the share of its risks that bear it. With "
            "more charges than classes, many schedules give the required rates. But no charge may be negative, and "
            "that limits every one. A judgment about some charges then narrows the others, often sharply.",
        ],
        use=[
            "Enter the shares and the required rates on Inputs, with 0 where no risk has a hazard. Limits has the "
            "result. Charges that are each within their limits may be impossible together, so try a schedule there.",
            "All of Judgments is optional: clear what you do not need. Its further rules take any bound or ratio. Its "
            "free charges, as many as the charges less the classes, drive the paper's algebra on Solutions and Line.",
        ],
        caveats=[
            "The paper's example is hypothetical, and was worked by slide rule. Its seventh charge, which no class "
            "bears, is left out.",
            "Charges are additive. Multiplying charges and credits are outside the method.",
        ],
    )
    _inputs(book)
    _judgments(book)
    _limits(book)
    _rules(book)
    _corners(book)
    _solutions(book)
    _line(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet(
        "Inputs", subtitle="A row for each class. Where risks differ in size, weight the shares by value."
    )
    sheet.table(
        "Share of each class's risks that bears each charge",
        CLASSES,
        [
            Labels("class_number", "Class", PLAIN, range(1, CLASSES + 1)),
            Input("target_rate", "Required rate", RATE, at_least(0)),
            Input("hazard_share", "Charge", RATE, FRACTION, width=CHARGES, headers=NUMBERS),
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Inputs: every class has a share for every charge",
        "COUNT(hazard_share)=COUNT(target_rate)*MAX(charge)",
        "Inputs: a share is missing; enter 0 where no risk has the hazard",
    )
    tried = [0.23, 0.23, 0.15, 0.23, 0.02, 0.11]
    trial = Input("trial_charges", "Amount", RATE, at_least(0), value=tried, optional=True)
    numbers = Labels("trial_number", "Charge", PLAIN, NUMBERS)
    sheet.table("A schedule to try", CHARGES, [numbers, trial], room=True, gaps=False)


def _judgments(book: Template) -> None:
    def listed(title: str, *items: Input | Calc, rows: int = CHARGES - 1, beside: bool = True) -> None:
        sheet.table(title, rows, items, room=True, gaps=False, beside=beside)

    sheet = book.sheet("Judgments", subtitle="All optional. Charges are named by their numbers.")
    listed("First choice", Input("free_charges_a", "Free charges", PLAIN, A_CHARGE, optional=True), beside=False)
    listed("Second choice", Input("free_charges_b", "Free charges", PLAIN, A_CHARGE, optional=True))
    judged = Calc("judged_charge", "Charge", PLAIN, 'IF({free_charges_b[1]}="","",{free_charges_b[1]})')
    ratios = Input("judgment_ratios", "Times the first free charge", GENERAL, at_least(0), optional=True)
    listed("The second choice's multiples", judged, ratios, rows=CHARGES - 2)
    bounded = Input("bounded_charge", "Charge bounded", PLAIN, A_CHARGE, optional=True)
    sheet.fields("A bound on one more charge", [bounded])
    bounds = Input("bounded_charge_ratios", "Multiple", GENERAL, at_least(0), optional=True)
    sheet.lines("Its range, as multiples of the first free charge", 2, [bounds], header=ENDS)
    compared = Input("compared_charges", "Charge", PLAIN, A_CHARGE, value=[3, 6], optional=True)
    sheet.lines("A ratio to watch: in the paper, pig iron to cotton", 2, [compared], header=["This", "Over this"])
    sheet.table(
        "Further rules: multiples of a base charge, or else amounts",
        RULES,
        [
            Input("further_charge", "Charge", PLAIN, A_CHARGE, value=[], optional=True),
            Input("further_base", "Base charge", PLAIN, A_CHARGE, value=[], optional=True),
            Input("further_low", "At least", GENERAL, at_least(0), value=[], optional=True),
            Input("further_high", "At most", GENERAL, at_least(0), value=[], optional=True),
        ],
        room=True,
        gaps=False,
    )
    for name, choice in (("free_charges_a", "first"), ("free_charges_b", "second")):
        book.check(
            f"Judgments: the {choice} choice frees the right number of charges",
            f"OR(COUNT({name})=0,COUNT({name})=COUNT(charge)-COUNT(target_rate))",
            f"Judgments: the {choice} choice must list as many charges as the charges less the classes, or none",
        )
        book.check(
            f"Judgments: the {choice} choice names no charge twice",
            f"SUMPRODUCT(ISNUMBER({name})*({name}=TRANSPOSE({name})))=COUNT({name})",
            f"Judgments: the {choice} choice names a charge twice",
        )
    book.check(
        "Judgments: every charge named is on Inputs",
        "MAX(0,free_charges_a,free_charges_b,bounded_charge,further_charge,further_base)<=MAX(charge)",
        "Judgments: a charge is named that has no shares on Inputs",
    )
    book.check(
        "Judgments: each free charge after the first has a multiple",
        "COUNT(judgment_ratios)=MAX(COUNT(free_charges_b)-1,0)",
        "Judgments: give one multiple for each charge of the second choice after its first",
    )
    book.check(
        "Judgments: the bound is whole",
        "OR(COUNT(bounded_charge,bounded_charge_ratios)=0,COUNT(bounded_charge,bounded_charge_ratios,{free_charges_b[$1]})=4)",
        "Judgments: the bound needs its charge, both multiples and the second choice",
    )
    book.check(
        "Judgments: each further rule has a charge and a limit",
        'SUMPRODUCT(((further_charge<>"")<>((further_low<>"")+(further_high<>"")>0))'
        '+(further_charge="")*(further_base<>""))=0',
        "Judgments: a further rule is half filled",
    )


def _limits(book: Template) -> None:
    def ends(stage: str, note: str) -> list[Calc]:
        return [Calc(f"{stage}_{end.lower()}", end, RATE, note=note, strong=stage == "ruled") for end in ENDS]

    sheet = book.sheet(
        "Limits", "The range of each charge", "A blank for the highest value means that nothing limits it."
    )
    sheet.table(
        "By the rates alone, and with the rules",
        CHARGES,
        [
            Calc("charge", "Charge", PLAIN, 'IF(COUNT({hazard_share[:,i]})=0,"",{i})'),
            Spill(f"RATE_SCHEDULE_LIMITS({SCHEDULE})", ends("absolute", "rates alone")),
            Spill(f"RATE_SCHEDULE_LIMITS({SCHEDULE},rules)", ends("ruled", "with rules")),
        ],
    )
    book.define("charge_limits", "absolute_lowest", "absolute_highest")
    for stage, kept in (("absolute", "gives these rates"), ("ruled", "gives these rates and keeps these rules")):
        message = f"Limits: no schedule without a negative charge {kept}"
        book.check(f"Limits: some schedule {kept}", f"COUNT({stage}_lowest)>0", message)
    produced = 'IF(COUNT(trial_charges)=COUNT(charge),SUM({hazard_share[0,:]}*TRANSPOSE(trial_charges)),"")'
    sheet.table(
        "The schedule tried, if it has every charge",
        CLASSES,
        [
            Calc("tried_class", "Class", PLAIN, "{i}"),
            Calc("required_rate", "Required", RATE, "{target_rate}"),
            Calc("produced_rate", "Produced", RATE, produced),
            Calc("rate_gap", "Difference", RATE, "ROUND({produced_rate}-{target_rate},12)", key="produced_rate"),
        ],
        key="target_rate",
        beside=True,
    )
    series = [
        bars("absolute_lowest", "Lowest, rates alone"),
        bars("ruled_lowest", "Lowest, with rules"),
        bars("ruled_highest", "Highest, with rules"),
        bars("absolute_highest", "Highest, rates alone"),
    ]
    sheet.chart("What the rules leave", "charge", series, "Charge", "Amount")


def _rules(book: Template) -> None:
    def by_source(name: str, label: str, ratio: str, bound: str) -> Calc:
        further = f"INDEX(further_{name},{{i}}-COUNT(judgment_ratios,bounded_charge))"
        formula = (
            f'IF({{rule_source}}="Multiple",{ratio},IF({{rule_source}}="Bound",{bound},IF({further}="","",{further})))'
        )
        return Calc(f"rule_{name}", label, GENERAL, formula)

    source = (
        'IF({i}<=COUNT(judgment_ratios),"Multiple",IF({i}<=COUNT(judgment_ratios,bounded_charge),"Bound",'
        'IF({i}<=COUNT(judgment_ratios,bounded_charge,further_charge),"Further","")))'
    )
    first, multiple = "{free_charges_b[$1]}", "INDEX(judgment_ratios,{i})"
    book.sheet("Rules", "The rules in force", "Everything on Judgments, as the linear programs take it.").table(
        "Rules",
        CHARGES - 1 + RULES,
        [
            Calc("rule_source", "Source", TEXT, source),
            by_source("charge", "Charge", "INDEX(free_charges_b,{i}+1)", "bounded_charge"),
            by_source("base", "Base charge", first, first),
            by_source("low", "At least", multiple, "{bounded_charge_ratios[$1]}"),
            by_source("high", "At most", multiple, "{bounded_charge_ratios[$2]}"),
        ],
        key="rule_source",
    )
    book.define("rules", "rule_charge", "rule_high")


def _corners(book: Template) -> None:
    sheet = book.sheet("Corners", "The extreme schedules", "Each gives the required rates, before any judgment.")
    found = f"COLUMNS(RATE_SCHEDULE_CORNERS({SCHEDULE}))"
    negative = f"COLUMNS(RATE_SCHEDULE_CORNERS({SCHEDULE},,TRUE))-{{basic_solution_counts[-1]}}"
    counts = Calc("basic_solution_counts", "Found", PLAIN, negative, first=found)
    sheet.lines("Basic solutions", 2, [counts], header=["Corners", "With a negative charge"])
    names = Calc("corner_names", "", GENERAL, 'IF({j}>{basic_solution_counts[$1]},"","T"&{j})')
    corners = f"RATE_SCHEDULE_CORNERS({SCHEDULE},COLUMNS(corner_names))"
    sheet.table(
        f"The first {CORNERS} corners",
        CHARGES,
        [
            Calc("corner_charge", "Charge", PLAIN, "{charge}"),
            Calc("extreme_points", "Corner", RATE, corners, width=CORNERS, headers=names, spill=True),
        ],
    )


def _solutions(book: Template) -> None:
    subtitle = "Each charge is its constant, plus each free charge times the number under it."
    sheet = book.sheet("Solutions", "The general solutions", subtitle)
    for letter, choice in (("a", "first"), ("b", "second")):
        free = f"free_charges_{letter}"
        term = (
            f'IF(OR(COUNT({free})=0,{{j}}>COUNT({free})+1),"",IF({{j}}>COUNT({free}),"Constant",INDEX({free},{{j}})))'
        )
        sheet.table(
            f"Equation 3{letter}. The {choice} choice",
            CHARGES,
            [
                Calc(f"solved_charge_{letter}", "Charge", PLAIN, f'IF(COUNT({free})=0,"",{{charge}})'),
                Calc(
                    f"general_solution_{letter}",
                    "Free charge",
                    RATE,
                    f'IF(COUNT({free})=0,"",RATE_SCHEDULE_SOLUTION({SCHEDULE},{free}))',
                    width=CHARGES,
                    headers=Calc(f"solution_terms_{letter}", "", PLAIN, term),
                    spill=True,
                ),
            ],
        )
    multiple = 'IF({j}>COUNT(judgment_ratios)+1,"",INDEX(judgment_ratios,{j}-1))'
    multiples = Calc("free_multiples", "Times the first", GENERAL, multiple, first="1")
    sheet.lines("The second choice's free charges, as multiples", CHARGES, [multiples])


def _line(book: Template) -> None:
    def conditions(stem: str, slope: str, constant: str) -> list[Calc]:
        """The bound on x that each condition, slope x + constant >= 0, sets."""
        bound = f'IF({{{stem}_slope}}{{sign}}0,-{{{stem}_constant}}/{{{stem}_slope}},"")'
        return [
            Calc(f"{stem}_slope", "Slope", RATE, f"ROUND({slope},12)"),
            Calc(f"{stem}_constant", "Constant", RATE, constant),
            Calc(f"{stem}_floor", "x at least", RATE, bound.replace("{sign}", ">")),
            Calc(f"{stem}_ceiling", "x at most", RATE, bound.replace("{sign}", "<")),
        ]

    def limits(name: str, label: str, *stems: str) -> Calc:
        floors, ceilings = (",".join(f"{stem}_{side}" for stem in stems) for side in ("floor", "ceiling"))
        highest = f'IF(COUNT({ceilings})=0,"",MIN({ceilings}))'
        return Calc(name, label, decimals(4), highest, first=f'IF(COUNT({floors})=0,"",MAX({floors}))', strong=True)

    def charges_at(name: str, label: str, x: str) -> Calc:
        formula = f'IF({{{x}}}="","",ROUND({{{x}}}*{{judgment_slope}}+{{judgment_constant}},12))'
        return Calc(name, label, RATE, formula, width=2, headers=["Lowest x", "Highest x"])

    subtitle = (
        "The multiples put every charge on a line: slope times x plus a constant, where x is the first free charge."
    )
    sheet = book.sheet("Line", "What the judgment forces", subtitle)
    sheet.table(
        "Equation 5b.1, and the schedules at its ends",
        CHARGES,
        [
            Calc("line_charge", "Charge", PLAIN, "{solved_charge_b}"),
            *conditions(
                "judgment",
                "SUMPRODUCT({general_solution_b[0,:]},free_multiples)",
                "INDEX({general_solution_b[0,:]},COUNT(free_charges_b)+1)",
            ),
            charges_at("charges_at_limits", "No charge negative", "parameter_limits"),
            charges_at("charges_at_narrowed_limits", "With the bound", "narrowed_parameter_limits"),
        ],
        key="line_charge",
    )
    side = "IF({i}=1,1,-1)"
    sheet.table(
        "The bounded charge",
        2,
        [
            Calc("bound_multiple", "Multiple", GENERAL, "{bounded_charge_ratios}"),
            *conditions(
                "bound",
                f"{side}*(INDEX(judgment_slope,bounded_charge)-{{bound_multiple}})",
                f"{side}*INDEX(judgment_constant,bounded_charge)",
            ),
        ],
        key="bounded_charge",
    )
    ranges = [
        limits("parameter_limits", "No charge negative", "judgment"),
        limits("narrowed_parameter_limits", "With the bound", "judgment", "bound"),
    ]
    sheet.lines("The range of x", 2, ranges, header=ENDS)
    sheet.note("Where the lowest x is above the highest, no schedule keeps the judgment.")
    top, bottom = (f"INDEX(charges_at_limits,{{compared_charges[${n}]}},1)" for n in (1, 2))
    ratio = f'IF(COUNT(compared_charges)<2,"",IF(OR({top}="",N({bottom})=0),"",{top}/{bottom}))'
    sheet.fields("The ratio watched", [Calc("pig_iron_to_cotton_ratio", "At the lowest x", decimals(2), ratio)])
