"""The named functions of the literature, and the `family` decorator, which defines more.

`definition` has the class `Family`, and `catalog` lists the families by status. The other modules hold their formulas.
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.compendium.catalog import (
        extreme_functions as extreme_functions,
        non_extreme_functions as non_extreme_functions,
        non_minimal_functions as non_minimal_functions,
    )
    from pipeline.compendium.definition import (
        Family as Family,
        family as family,
        require as require,
        symmetric_function as symmetric_function,
    )
    from pipeline.compendium.gomory_johnson import (
        chen_3_slope_not_extreme as chen_3_slope_not_extreme,
        chen_4_slope as chen_4_slope,
        dr_projected_sequential_merge_3_slope as dr_projected_sequential_merge_3_slope,
        gj_2_slope as gj_2_slope,
        gj_2_slope_repeat as gj_2_slope_repeat,
        gj_forward_3_slope as gj_forward_3_slope,
        gmic as gmic,
        gomory_fractional as gomory_fractional,
    )
    from pipeline.compendium.many_slopes import (
        bcdsp_arbitrary_slope as bcdsp_arbitrary_slope,
        bhk_gmi_irrational as bhk_gmi_irrational,
        bhk_irrational as bhk_irrational,
        bhk_irrational_extreme_limit_to_rational_nonextreme as bhk_irrational_extreme_limit_to_rational_nonextreme,
        bhk_slant_irrational as bhk_slant_irrational,
        kzh_3_slope_param_extreme_1 as kzh_3_slope_param_extreme_1,
        kzh_3_slope_param_extreme_2 as kzh_3_slope_param_extreme_2,
        kzh_4_slope_param_extreme_1 as kzh_4_slope_param_extreme_1,
    )
    from pipeline.compendium.richard_li_miller import (
        cpl3_function as cpl3_function,
        drlm_2_slope_limit as drlm_2_slope_limit,
        drlm_3_slope_limit as drlm_3_slope_limit,
        drlm_backward_3_slope as drlm_backward_3_slope,
        drlm_gj_2_slope_extreme_limit_to_nonextreme as drlm_gj_2_slope_extreme_limit_to_nonextreme,
        mlr_cpl3_a_2_slope as mlr_cpl3_a_2_slope,
        mlr_cpl3_b_3_slope as mlr_cpl3_b_3_slope,
        mlr_cpl3_c_3_slope as mlr_cpl3_c_3_slope,
        mlr_cpl3_d_3_slope as mlr_cpl3_d_3_slope,
        mlr_cpl3_f_2_or_3_slope as mlr_cpl3_f_2_or_3_slope,
        mlr_cpl3_g_3_slope as mlr_cpl3_g_3_slope,
        mlr_cpl3_h_2_slope as mlr_cpl3_h_2_slope,
        mlr_cpl3_k_2_slope as mlr_cpl3_k_2_slope,
        mlr_cpl3_l_2_slope as mlr_cpl3_l_2_slope,
        mlr_cpl3_n_3_slope as mlr_cpl3_n_3_slope,
        mlr_cpl3_o_2_slope as mlr_cpl3_o_2_slope,
        mlr_cpl3_p_2_slope as mlr_cpl3_p_2_slope,
        mlr_cpl3_q_2_slope as mlr_cpl3_q_2_slope,
        mlr_cpl3_r_2_slope as mlr_cpl3_r_2_slope,
        rlm_dpl1_extreme_3a as rlm_dpl1_extreme_3a,
    )
    from pipeline.compendium.rounding import (
        bccz_counterexample as bccz_counterexample,
        dg_2_step_mir as dg_2_step_mir,
        dg_2_step_mir_limit as dg_2_step_mir_limit,
        generate_example_e_for_psi_n as generate_example_e_for_psi_n,
        kf_n_step_mir as kf_n_step_mir,
        ll_strong_fractional as ll_strong_fractional,
        psi_n_in_bccz_counterexample_construction as psi_n_in_bccz_counterexample_construction,
    )
    from pipeline.compendium.tabulated import (
        drlm_not_extreme_1 as drlm_not_extreme_1,
        drlm_not_extreme_2 as drlm_not_extreme_2,
        equiv5_random_discont_1 as equiv5_random_discont_1,
        equiv7_example_1 as equiv7_example_1,
        equiv7_example_3 as equiv7_example_3,
        equiv7_example_post_1 as equiv7_example_post_1,
        equiv7_example_post_2 as equiv7_example_post_2,
        equiv7_example_post_3 as equiv7_example_post_3,
        equiv7_example_post_4 as equiv7_example_post_4,
        equiv7_example_xyz_1 as equiv7_example_xyz_1,
        equiv7_example_xyz_2 as equiv7_example_xyz_2,
        equiv7_example_xyz_3 as equiv7_example_xyz_3,
        equiv7_minimal_2_covered_2_uncovered as equiv7_minimal_2_covered_2_uncovered,
        example7slopecoarse2 as example7slopecoarse2,
        hildebrand_2_sided_discont_1_slope_1 as hildebrand_2_sided_discont_1_slope_1,
        hildebrand_2_sided_discont_2_slope_1 as hildebrand_2_sided_discont_2_slope_1,
        hildebrand_5_slope_22_1 as hildebrand_5_slope_22_1,
        hildebrand_5_slope_24_1 as hildebrand_5_slope_24_1,
        hildebrand_5_slope_28_1 as hildebrand_5_slope_28_1,
        hildebrand_discont_3_slope_1 as hildebrand_discont_3_slope_1,
        kzh_2q_example_1 as kzh_2q_example_1,
        kzh_5_slope_fulldim_1 as kzh_5_slope_fulldim_1,
        kzh_5_slope_fulldim_2 as kzh_5_slope_fulldim_2,
        kzh_5_slope_fulldim_3 as kzh_5_slope_fulldim_3,
        kzh_5_slope_fulldim_4 as kzh_5_slope_fulldim_4,
        kzh_5_slope_fulldim_5 as kzh_5_slope_fulldim_5,
        kzh_5_slope_fulldim_covers_1 as kzh_5_slope_fulldim_covers_1,
        kzh_5_slope_fulldim_covers_2 as kzh_5_slope_fulldim_covers_2,
        kzh_5_slope_fulldim_covers_3 as kzh_5_slope_fulldim_covers_3,
        kzh_5_slope_fulldim_covers_4 as kzh_5_slope_fulldim_covers_4,
        kzh_5_slope_fulldim_covers_5 as kzh_5_slope_fulldim_covers_5,
        kzh_5_slope_fulldim_covers_6 as kzh_5_slope_fulldim_covers_6,
        kzh_5_slope_q22_f2_1 as kzh_5_slope_q22_f2_1,
        kzh_5_slope_q22_f10_1 as kzh_5_slope_q22_f10_1,
        kzh_5_slope_q22_f10_2 as kzh_5_slope_q22_f10_2,
        kzh_5_slope_q22_f10_3 as kzh_5_slope_q22_f10_3,
        kzh_5_slope_q22_f10_4 as kzh_5_slope_q22_f10_4,
        kzh_6_slope_1 as kzh_6_slope_1,
        kzh_6_slope_fulldim_covers_1 as kzh_6_slope_fulldim_covers_1,
        kzh_6_slope_fulldim_covers_2 as kzh_6_slope_fulldim_covers_2,
        kzh_6_slope_fulldim_covers_3 as kzh_6_slope_fulldim_covers_3,
        kzh_6_slope_fulldim_covers_4 as kzh_6_slope_fulldim_covers_4,
        kzh_6_slope_fulldim_covers_5 as kzh_6_slope_fulldim_covers_5,
        kzh_7_slope_1 as kzh_7_slope_1,
        kzh_7_slope_2 as kzh_7_slope_2,
        kzh_7_slope_3 as kzh_7_slope_3,
        kzh_7_slope_4 as kzh_7_slope_4,
        kzh_10_slope_1 as kzh_10_slope_1,
        kzh_28_slope_1 as kzh_28_slope_1,
        kzh_28_slope_2 as kzh_28_slope_2,
        kzh_minimal_has_only_crazy_perturbation_1 as kzh_minimal_has_only_crazy_perturbation_1,
        kzh_minimal_has_only_crazy_perturbation_1_perturbation as kzh_minimal_has_only_crazy_perturbation_1_perturbation,
        minimal_no_covered_interval as minimal_no_covered_interval,
        not_extreme_1 as not_extreme_1,
        not_minimal_1 as not_minimal_1,
        not_minimal_2 as not_minimal_2,
        not_minimal_wrong_range as not_minimal_wrong_range,
        zhou_two_sided_discontinuous_cannot_assume_any_continuity as zhou_two_sided_discontinuous_cannot_assume_any_continuity,
    )
    from pipeline.compendium.weak_facet import (
        discontinuous_facets_paper_example_psi_prime as discontinuous_facets_paper_example_psi_prime,
        kzh_extreme_and_weak_facet_but_not_facet as kzh_extreme_and_weak_facet_but_not_facet,
    )
else:
    __getattr__, __dir__ = lazy_names(__name__)

__kinds__ = (
    Kind(".rounding:CantorFunction", "cantor_function", charts={"cantor": ".chart:cantor_chart"}),
    Kind(".weak_facet:WeakFacet", "weak_facet", charts={"function": ".chart:weak_facet_chart"}),
)
