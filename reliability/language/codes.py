"""The words for the codes that the mathematics returns."""

from typing import Any

from reliability.language import Words, _
from reliability.language.figures import given

ESTIMATOR_NAMES = Words(
    N="Per-age pass rate",
    C="Cumulative pass rate",
    P="Weibull maximum likelihood",
    B="Beta prior",
    NB="Normal prior",
    SB="Truncated uniform prior",
    BW="Bayesian Weibull",
)
SHORT_NAMES = Words(
    N="Per age", C="Cumulative", P="Weibull", B="Beta", NB="Normal", SB="Truncated", BW="Bayesian"
)
BOUND_NAMES = Words(
    calibrated="Guarded likelihood ratio",
    likelihood_ratio="Likelihood ratio",
    wald="Wald",
    posterior="Posterior (credible)",
)
MODEL_NAMES = Words(
    power_law="Power law (Crow-AMSAA)",
    ggo="Generalised Goel-Okumoto (GGO)",
    yamada="Yamada S-shaped",
    nn="Log-power (NN)",
    two_segment="Two-segment power law",
    splp_lip="S-PLP and LIP",
    constant="Constant rate",
    goel_okumoto="Goel-Okumoto",
    log_linear="Log-linear",
    bathtub="Bathtub",
    plateau="Levelling off",
)
PATH_NAMES = Words(
    linear="Straight line",
    exponential="Exponential",
    root="Root of age",
    log_root="Exponential in the root of age",
    square="Speeding up, as the square of age",
    cube="Speeding up, as the cube of age",
    nth_order="Reaction of nth order",
)
_FAMILY_NAMES = Words(
    weibull="Weibull", exponential="Exponential", lognormal="Lognormal", loglogistic="Log-logistic"
)
NO_MAXIMUM = Words(
    no_failures="no stored round has failed, so any long enough life fits",
    all_failed="every stored round failed, so any short enough life fits",
    one_age="stored rounds were tested at one age only, which cannot show ageing",
    separation="no round failed before some age and none passed after it (separation), "
    "so an ever steeper drop always fits better",
    not_increasing="failures do not rise with age",
    too_few_ages="there are fewer test ages than the model has parameters",
    sudden_rise="a steady share of duds followed by a sudden drop fits as well as any smooth curve",
    confounded="age and temperature do not vary enough to tell their effects apart",
    separated_by_heat="age and temperature separate the failures from the passes, so an ever "
    "stronger effect always fits better",
    no_acceleration="failures do not rise with temperature",
    energy_too_high="the activation energy would exceed 5 eV, which no ageing process has",
)
_REMEDIES = "more_lots", "more_rounds", "younger_rounds"  # each continues the caution before it
_GRAVEST = (
    *("unsupported", "below_youngest", *_REMEDIES, "poor_when_new", "lots_pooled"),
    *("not_the_default", "hopeless_rival", "shorter_rival", "poor_fit", "poor_heated_fit"),
    *("lot_is_oven", "better_path", "shorter_path", "growing_scatter", "values_outside"),
    *("speeds_up", "skewed", "occasions_shorten"),
    *("outliers", "life_extrapolated", "path_extrapolated", "limited", "equivalent_ages"),
)
_SPELT = dict(enumerate(["two", "three", "four", "five", "six", "seven", "eight", "nine"], 2))
_DIGITS_OF_AGES = {"life": 3, "lower": 3, "age": 4, "oldest": 4, "limit": 4}
_LIMITS = Words(
    power_law="the power law",
    square_law="the power law with beta 2",
    constant="the constant rate",
    flat_first="a flat first segment",
    flat_second="a flat second segment",
)
_CAUTIONS = Words(
    failed_when_new="A round failed when new (age 0), so the model with an initial reliability "
    "below 1 is used.",
    no_maximum="The Weibull fit has no maximum: {status}.",
    one_failure="The fit rests on one failure (1 of {tested:,.0f} rounds).",
    few_failures="The fit rests on {spelt} failures ({failures} of {tested:,.0f} rounds).",
    poor_fit="A Weibull curve fits these results poorly (p = {p:.2g}), so the bound may not hold. "
    "Compare the curve with the results at each age.",
    poor_when_new="Reliability when new, {initial:.3f}, is below the target.",
    bayes_ignores_new="The Bayesian Weibull (BW) takes every round to be sound when new, so it "
    "leaves out the rounds tested at age 0 and reads high at young ages.",
    not_the_default="On small samples this method's bound is often too high, and a failure can "
    "lengthen it. Use the default for decisions.",
    least_shape="The bound takes the Weibull shape to be at least {least:.2g}, which the results "
    "alone do not show. It is too high if failures come mostly from duds and not from age.",
    shorter_rival="Another life distribution fits as well and gives a shelf life of only "
    "{life}: {distribution}.",
    hopeless_rival="Another life distribution fits as well and gives no shelf life: "
    "{distribution}.",
    one_lot="All stored rounds come from one lot, so this holds for that lot alone.",
    too_many_lots="There are more than {most:,} lots, so they are taken to be alike. The bound is "
    "too high if they differ.",
    few_lots="Only {count} lots were tested, so the allowance for lots that differ rests largely "
    "on the prior. Test more lots to make it firmer.",
    lots_pooled="This method takes the lots to be alike. Allowing for lots that differ, as the "
    "default does, leaves a shelf life of at most {life}.",
    limited="The limit on extrapolation holds the shelf life to {factor:.4g} times the oldest age "
    "tested ({oldest}); the bound itself is {lower}. To claim more, test rounds at age "
    "{limit} next.",
    life_extrapolated="The shelf life lies beyond the oldest age tested ({oldest}): it is an "
    "extrapolation, and its confidence does not hold if ageing sets in after that age.",
    estimate_extrapolated="The best estimate lies beyond the oldest age tested ({oldest}): it "
    "is an extrapolation.",
    below_youngest="The bound lies below the youngest age tested ({age}), so it assumes that "
    "rounds were sound when new.",
    no_ageing="The results show no clear ageing, so there is no best estimate to quote.",
    far_beyond="The best estimate lies too far beyond the ages tested to be quoted.",
    unsupported="The results are too few or too poor to support any shelf life.",
    more_lots="That comes from allowing for lots that differ, so test more lots.",
    more_rounds="{more:,.0f} more rounds at age {age}, all passing, would show the target there.",
    younger_rounds="{more:,.0f} more rounds at a younger age, all passing, would show the target "
    "there.",
    # Accelerated ageing
    no_heated_maximum="The Weibull-Arrhenius fit has no maximum: {status}.",
    storage_untested="The storage temperature lies outside those tested. The answer holds only if "
    "the same process of ageing acts there.",
    rests_on_arrhenius="This is beyond the ages tested in the coolest store: it rests on the "
    "Arrhenius law.",
    equivalent_ages="Oven tests count at the age in the store that they are worth.",
    lot_is_oven="No lot was tested at two temperatures, so lot and oven cannot be told apart: a "
    "poor lot in a hot oven looks like strong acceleration. Age one lot at several temperatures.",
    new_left_out="Rounds that failed when new are not in this model, so it reads high at young "
    "ages.",
    poor_heated_fit="The model fits these results poorly (p = {p:.2g}), so the bound may not hold.",
    # Measured values
    values_outside="Values already outside the limits: {count:,}, the first at age {age}.",
    outliers="Values far from the path: {count:,}, such as {value:.5g} at age {age}. They are "
    "kept in the fit. Check them against the records.",
    growing_scatter="The scatter grows with age (p = {p:.2g}). The bound takes it to be steady, "
    "so it is too high.",
    dates_unknown="Lots of the same age depart from the path together (p = {p:.2g}), which the "
    "bound does not allow for. Try another path, or give the dates of the tests.",
    speeds_up="The drift speeds up more than this path does (p = {p:.2g}), so the bound is too "
    "high beyond the ages measured.",
    skewed="The values have a longer tail towards the limit than this path allows (p = {p:.2g}), "
    "so the bound is too high.",
    tail_unseen="{count:,} rounds are too few to show the tail that this target concerns. If it "
    "is longer than the path assumes, the bound is too high.",
    occasions_shorten="ICH Q1E takes all rounds to be independent, but those of one occasion may "
    "share its conditions. Allowing for that gives a life of {life}.",
    lots_measured_once="Most lots were measured at one age, so how far they differ rests largely "
    "on the prior. Measure some lots again.",
    occasions_untested="There are too few ages to test the path, or the effect of the occasion. "
    "The bound is too high if conditions differed between the tests.",
    lots_untested="Most lots were measured at one age, so this holds for the stock as a whole. A "
    "single lot may leave its limits sooner.",
    slopes_untested="The lots were measured at too few ages to show whether they drift at the "
    "same rate. One that drifts faster leaves its limits sooner.",
    energy_unknown="The values do not establish an activation energy, so time in an oven counts "
    "for little. Add hotter or longer tests.",
    shorter_path="Another path fits as well and gives a life of only {life}: {path}.",
    longer_path="Another path fits as well and gives a life of {life}: {path}. Only older "
    "rounds can tell them apart.",
    better_path="Another path fits clearly better: {path}. On a wrong path the bound may not hold.",
    measured_limited="The limit on extrapolation holds the life to {factor:.4g} times the oldest "
    "age measured ({oldest}). To claim more, measure older rounds.",
    path_extrapolated="The life lies beyond the oldest age measured ({oldest}): it holds only "
    "if the drift keeps to its path.",
    # A prior that the results contradict
    conflict_in_number="Prior and results conflict. The prior expects {low:,.0f} to {high:,.0f} "
    "failures among these rounds, but there were {failures:,.0f}. Reconsider the prior.",
    conflict_with_earlier="These results conflict with the earlier ones, so the two may not age "
    "alike. Lower the weight, or use another prior.",
    conflict_steeper="Prior and results conflict. Failures rise with age much more steeply than "
    "the prior expects. Reconsider the prior.",
    conflict_slower="Prior and results conflict. Failures rise with age much more slowly than the "
    "prior expects. Reconsider the prior.",
    # Why an intensity model is not fitted
    no_failures="there are no failures",
    failure_at_zero="a failure at time 0 gives this model an infinite or a zero likelihood",
    too_few_failures="it needs at least {least} failures",
    too_few_intervals="it needs at least {least} intervals",
    short_segment="each side of the change point needs at least {least} of the failures",
    tends_to="no finite maximum: it tends to {model} (log-likelihood {loglik:.2f})",
    falls_without_end="no finite maximum: the fit improves as {parameter} falls without end",
    grows_without_end="no finite maximum: the fit improves as {parameter} grows without end",
)


def ranked(cautions: dict[str, dict[str, Any]], unit: str = "") -> list[str]:
    """As `worded`, with those first that could make the figure wrong."""
    gravest = {code: cautions[code] for code in _GRAVEST if code in cautions}
    return worded(gravest | cautions, unit)


def estimator_label(code: str) -> str:
    return f"{ESTIMATOR_NAMES[code]} ({code})"


def distribution_name(model: Any) -> str:
    name = _FAMILY_NAMES[model.family.key]
    return _("{distribution} with initial duds", distribution=name) if model.with_duds else name


def worded(cautions: dict[str, dict[str, Any]], unit: str = "") -> list[str]:
    """A sentence for each code, from the numbers and further codes that go with it.

    Ages and lives are given in the `unit`, if that is known.
    """
    sentences: list[str] = []
    for code, values in cautions.items():
        blanks = dict(values)
        for name, words in ("status", NO_MAXIMUM), ("model", _LIMITS), ("path", PATH_NAMES):
            if name in values:
                blanks[name] = words[values[name]]
        for name in _DIGITS_OF_AGES.keys() & values.keys():
            blanks[name] = given(float(f"{values[name]:.{_DIGITS_OF_AGES[name]}g}"), unit)
        if "distribution" in values:
            blanks["distribution"] = distribution_name(values["distribution"])
        if code == "few_failures":
            blanks["spelt"] = _SPELT[values["failures"]]  # for English alone
        sentence = str(_CAUTIONS.filled(code, **blanks))
        sentences.append(f"{sentences.pop()} {sentence}" if code in _REMEDIES else sentence)
    return sentences
