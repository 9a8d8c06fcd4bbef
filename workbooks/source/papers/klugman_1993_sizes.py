"""Klugman and Parsa's Example One: the fits of losses by size class."""

from workbooks.source.kit import TEXT, WHOLE, Calc, Input, Template, above, at_least, decimals
from workbooks.source.papers.klugman_1993_fits import (
    ARGUMENTS,
    covariances,
    estimates,
    if_entered,
    matrix,
    pearson,
    spilled,
)

CLASSES, LIMITS = 60, 20
LEV = decimals(2)


def data(book: Template) -> None:
    subtitle = "Example One. The first class starts at 0, and the last is open. With no average, the midpoint is used."
    book.sheet("Losses", "Losses by size", subtitle).table(
        "Size classes",
        CLASSES,
        [
            Input("class_upper_limits", "Upper limit", WHOLE, above(0), rising=True, optional=True),
            Input("class_counts", "Number of losses", WHOLE, at_least(0), optional=True),
            Input("lev_weights", "Weight", decimals(2), at_least(0), note="in the distance", optional=True),
            Input("class_average", "Average loss", WHOLE, at_least(0), note="if known", value=None, optional=True),
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Losses: each class has a limit, a number and a weight",
        "AND(COUNT(class_counts)=COUNT(class_upper_limits),COUNT(lev_weights)=COUNT(class_upper_limits),"
        'SUMPRODUCT((class_upper_limits="")*((class_counts<>"")+(lev_weights<>"")+(class_average<>"")))=0)',
        "Losses: a row is half filled. Each class needs a limit, a number of losses and a weight",
    )
    book.check(
        "Losses: each average lies within its class",
        'SUMPRODUCT((size_limit<>"")*((size_mean<size_from)+(size_mean>size_limit)))=0',
        "Losses: each average loss must lie within its class",
    )
    book.check(
        "Losses: the open class has an average, if it has losses",
        'IF(size_rows="",TRUE,OR(INDEX(class_counts,size_rows)=0,INDEX(class_average,size_rows)<>""))',
        "Losses: the last class is open and has no midpoint, so enter its average loss",
    )
    book.check(
        "Inputs: rounding moves no LEV by more than 0.1%",
        'IF(size_rows="",TRUE,SUM(IF(size_limit="",0,--(ABS(table_1_empirical_lev/unrounded_lev-1)>0.001)))=0)',
        "Inputs: keep more places in the LEVs, since rounding distorts amounts this small",
    )


def fits(book: Template) -> None:
    def distance(name: str, label: str, fitted: str) -> Calc:
        gaps = f'IF(size_limit="",0,lev_weights*({fitted}-table_1_empirical_lev)^2)'
        return Calc(name, label, WHOLE, f"SUM({gaps})", key="size_rows")

    sheet = book.sheet("Size fits", "Example One: the fits of claim sizes", "Section 4 of the paper.")
    estimates(sheet, "size")
    for name, fit in (("mle", "mle"), ("min_lev", "min")):
        book.define(f"pareto_{name}_alpha", f"size_{fit}_parameters[$1]")
        book.define(f"pareto_{name}_lambda", f"size_{fit}_parameters[$2]")
    unrounded = "INDEX(FIT_DISTANCE(size_family,size_limit,unrounded_lev,total_losses,lev_weights),1,1)"
    sheet.fields(
        "The distance, Q",
        [
            distance("distance_at_mle", "At maximum likelihood", "table_2_mle_lev"),
            distance("distance_at_minimum", "At its minimum", "table_2_min_lev"),
            Calc("unrounded_min_dist", "Fit to unrounded LEVs", TEXT, unrounded, key="size_rows"),
        ],
    )
    pearson(sheet, "size", "size_counts")


def matrices(book: Template) -> None:
    sheet = book.sheet("Size errors", "Example One: the parameters' covariances", "In the order of the fit's text.")
    covariances(sheet, "size")
    hessian = f'FIT_DISTANCE_COVARIANCE({ARGUMENTS["size_min"]},"lev",0,FALSE,"hessian")'
    matrix(sheet, "distance_hessian", "A, the second derivatives of Q", if_entered("size", hessian))


def levs(book: Template) -> None:
    sample = "DIST_EMPIRICAL(size_mean,size_counts)"
    chance = 'DIST_SF(size_from,size_mle_dist)-IF(open_class_top="",0,DIST_SF(size_limit,size_mle_dist))'
    expected = f'IF(size_limit="","",total_losses*({chance}))'
    book.sheet("LEVs", "Losses and limited expected values", "Tables 1 and 2 of the paper.").table(
        "By size class",
        CLASSES,
        [
            Calc("size_from", "Lower limit", WHOLE, "{class_upper_limits[-1]}", first="0"),
            Calc("size_limit", "Upper limit", WHOLE, "{class_upper_limits}"),
            Calc(
                "open_class_top", "Top, for the likelihood", WHOLE, 'IF({size_limit}=MAX(size_limit),"",{size_limit})'
            ),
            Calc(
                "size_mean",
                "Average loss",
                decimals(1),
                'IF({class_average}="",({size_from}+{size_limit})/2,{class_average})',
            ),
            Calc("size_counts", "Number of losses", WHOLE, "{class_counts}", total="sum", total_name="total_losses"),
            spilled("size", "size_expected", "Expected", decimals(1), expected, "by likelihood", "sum"),
            spilled("size", "unrounded_lev", "Empirical LEV", decimals(4), f"DIST_LEV(size_limit,{sample})"),
            Calc(
                "table_1_empirical_lev",
                "Empirical LEV",
                LEV,
                "ROUND({unrounded_lev},lev_decimals)",
                note="rounded",
                strong=True,
            ),
            spilled(
                "size", "table_2_mle_lev", "Fitted LEV", LEV, "DIST_LEV(size_limit,size_mle_dist)", "by likelihood"
            ),
            spilled("size", "table_2_min_lev", "Fitted LEV", LEV, "DIST_LEV(size_limit,size_min_dist)", "by distance"),
        ],
        key="class_upper_limits",
    )


def limits(book: Template) -> None:
    variance = "DIST_LEV(table_3_limits,size_min_dist,2)-min_lev^2"
    deviation = f'IF(table_3_limits="","",SQRT(({variance})/total_losses))'
    fitted, factors = [], []
    for fit, note in (("mle", "by likelihood"), ("min", "by distance")):
        error = f"FIT_STANDARD_ERROR(table_3_limits,size_{fit}_dist,size_{fit}_covariance)"
        factor = f'IF(table_3_limits="","",{fit}_lev/DIST_LEV(basic_limit,size_{fit}_dist))'
        fitted += [
            spilled("size", f"{fit}_lev", "Fitted LEV", WHOLE, f"DIST_LEV(table_3_limits,size_{fit}_dist)", note),
            spilled("size", f"{fit}_lev_error", "Std. error", decimals(1), error, note),
        ]
        factors.append(spilled("size", f"{fit}_factor", "Limit factor", decimals(3), factor, note))
    subtitle = "The empirical LEV is known only at class limits. Its standard deviation is under the distance fit."
    book.sheet("Table 3", "The uncertainty of the LEVs, and increased limits factors", subtitle).table(
        "By limit",
        LIMITS,
        [
            Calc("shown_limit", "Limit", WHOLE, "{table_3_limits}"),
            Calc(
                "shown_lev",
                "Empirical LEV",
                WHOLE,
                'IF(COUNTIF(size_limit,{shown_limit})=0,"",SUMIF(size_limit,{shown_limit},unrounded_lev))',
            ),
            spilled("size", "table_3_lev_std_dev", "Standard deviation", decimals(1), deviation),
            *fitted,
            *factors,
        ],
        key="table_3_limits",
    )
