"""The sheets of Venter and Gillam's template that repeat the paper's printed calculations."""

from workbooks.source.kit import (
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Template,
    above,
    at_least,
    decimals,
    percent,
    whole,
)
from workbooks.source.papers.venter_1986_tables import AGE_GROUPS, BANDS, COUNT, HOUSEHOLDS, age_groups

DEATHS = range(2, 11)
DEPENDENCIES = [
    "None",
    "Widow alone",
    *(f"Widow with {children}" for children in range(1, 6)),
    "Widow with more",
    *(f"Orphans: {orphans}" for orphans in range(1, 7)),
    *(f"{relatives}: {count}" for relatives in ("Parents", "Siblings") for count in (1, 2)),
    "Other",
]


def add_components(book: Template) -> None:
    _steps(book)
    _totals(book)


def _steps(book: Template) -> None:
    sheet = book.sheet(
        "Components", "The paper's calculations", "Steps 7 and 8, the model of accidents, and Exhibit 2."
    )
    sheet.fields(
        "Drawing a lifetime",
        [
            Input("draw_age", "Present age", PLAIN, whole(0, 120), keep=True),
            Calc("lives_at_draw_age", "Number living", WHOLE, "SUMIF(table_age,draw_age,life_table)"),
            Input("draw_rank", "Rank drawn", WHOLE, above(0), note="By length of life, from the longest", keep=True),
            Calc(
                "drawn_last_age",
                "Last age reached",
                PLAIN,
                'IF(draw_rank>lives_at_draw_age,"",SUMPRODUCT(--(life_table>=draw_rank))-1)',
            ),
        ],
    )
    lognormal = Calc("lognormal_medical", "At the pivot age", TEXT, 'DIST("lognormal",medical_mu,medical_sigma)')
    sheet.fields("Lognormal medical cost of a permanent total claim", [lognormal])
    sheet.lines(
        "By age",
        3,
        [
            Input("medical_ages", "Age at injury", PLAIN, at_least(0), keep=True),
            Calc(
                "medical_mean",
                "Mean",
                WHOLE,
                "DIST_MEAN(lognormal_medical)*EXP((medical_pivot_age-{medical_ages})/medical_age_scale)",
            ),
            Calc(
                "medical_cvs",
                "Coefficient of variation",
                decimals(4),
                "DIST_SD(lognormal_medical)/DIST_MEAN(lognormal_medical)",
            ),
        ],
    )
    book.define("medical_cv", "medical_cvs[$1]")

    sheet.fields(
        "Claims in an accident",
        [
            Calc(
                "accident_claims",
                "Before rounding",
                TEXT,
                'DIST("weibull",weibull_power,weibull_rate^(-1/weibull_power))',
            ),
            Calc("multiple_fatality_share", "Chance of more than one", percent(2), "DIST_SF(1.5,accident_claims)"),
        ],
    )
    share = "(DIST_SF(deaths-0.5,accident_claims)-DIST_SF(deaths+0.5,accident_claims))/multiple_fatality_share"
    sheet.table(
        "Accidents with more than one",
        len(DEATHS),
        [
            Labels("deaths", "Claims", PLAIN, DEATHS),
            Input(
                "catastrophe_counts",
                "Accidents in Exhibit 2",
                WHOLE,
                COUNT,
                keep=True,
                total="sum",
                total_name="exhibit_2_total",
            ),
            Calc(
                "exhibit_2_relative_frequency",
                "Their share",
                percent(1),
                "{catastrophe_counts}/exhibit_2_total",
                total="sum",
            ),
            Calc("fatality_count_shares", "The model's share", percent(1), share, spill=True, total="sum"),
        ],
    )


def _totals(book: Template) -> None:
    sheet = book.sheet(
        "Totals", "Totals of the paper's tables", "Tables 1 and 4 are for reference: the simulation does not use them."
    )
    by_age = "SUMIF(household_spouse,{},{{dependency_by_age[:,j]}})".format
    sheet.lines(
        "Table 7, by age",
        AGE_GROUPS,
        [
            Calc("widow_cases", "Deaths with a spouse", WHOLE, by_age(1)),
            Calc("other_cases", "Other deaths", WHOLE, by_age(0)),
            Calc("all_cases", "All deaths", WHOLE, "{widow_cases}+{other_cases}", strong=True),
        ],
        header=age_groups("total_groups"),
    )
    book.define("table_7_age_totals", "widow_cases", "all_cases")
    sheet.lines(
        "Table 8, by wage band",
        BANDS,
        [
            Calc("widow_bands", "With a spouse", WHOLE, "SUM({widow_wage_by_age[:,j]})"),
            Calc("other_bands", "All others", WHOLE, "SUM({other_wage_by_age[:,j]})"),
        ],
        header=Calc("total_bands", "Top of the band", percent(1), "{wage_band_tops}"),
    )
    book.define("table_8_wage_totals", "widow_bands", "other_bands")
    sheet.table(
        "Table 7, by household",
        HOUSEHOLDS,
        [
            Calc("total_household", "Dependants", TEXT, "{household}"),
            Calc("table_7_dependency_totals", "Cases", WHOLE, "SUM({dependency_by_age[i,:]})"),
        ],
        key="household",
    )
    sheet.table(
        "Table 8, by age",
        AGE_GROUPS,
        [
            age_groups("wage_groups"),
            Calc("widow_wage_cases", "With a spouse", WHOLE, "SUM({widow_wage_by_age[i,:]})"),
            Calc("other_wage_cases", "All others", WHOLE, "SUM({other_wage_by_age[i,:]})"),
        ],
        beside=True,
    )
    book.define("table_8_age_totals", "widow_wage_cases", "other_wage_cases")
    sheet.table(
        "Table 1. Deaths",
        len(DEPENDENCIES),
        [
            Labels("dependency", "Dependants", TEXT, DEPENDENCIES),
            Input("dependency_counts", "Cases", WHOLE, COUNT, keep=True, total="sum", total_name="table_1_total"),
        ],
    )
    average = "SUMPRODUCT(parent_age_midpoints,{parent_counts[:,0]})/SUM({parent_counts[:,0]})"
    sheet.table(
        "Table 4. Ages of parents",
        13,
        [
            Input("parent_age_midpoints", "Middle age", PLAIN, at_least(0), keep=True),
            Input(
                "parent_counts",
                "Cases",
                WHOLE,
                COUNT,
                width=2,
                headers=["One parent", "Two parents"],
                keep=True,
                total=average,
                total_name="table_4_average_age",
            ),
        ],
        total_label="Mean age",
        beside=True,
    )
