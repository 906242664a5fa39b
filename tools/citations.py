"""What the report's methods paragraphs of several tools share. A work that one tool cites stays in its folder."""

from __future__ import annotations

from ..engine.declaration import Work

BERGMAN = Work(
    "Bergman et al. 2012",
    "Bergman, J. M., R. M. Nielson and A. Low. 2012. Central Valley Chinook salmon in-river escapement "
    "monitoring plan. California Department of Fish and Game, Fisheries Branch Administrative Report 2012-1.",
)
GALLAGHER = Work(
    "Gallagher and Gallagher 2005",
    "Gallagher, S. P. and C. M. Gallagher. 2005. Discrimination of Chinook salmon, coho salmon, and "
    "steelhead redds and evaluation of the use of redd data for estimating escapement in several unregulated "
    "streams in northern California.",
)
RICKER = Work(
    "Ricker et al. 2014",
    "Ricker, S., K. Lindke and C. Thompson. 2014. Results of regional spawning ground surveys and estimates "
    "of total salmonid redd construction in Mattole River, Humboldt and Mendocino Counties California, 2012. "
    "California Department of Fish and Wildlife.",
)
STEVENS = Work(
    "Stevens and Olsen 2003",
    "Stevens, D. L. and A. R. Olsen. 2003. Variance estimation for spatially balanced samples of "
    "environmental resources. Environmetrics 14: 593-610.",
)

LOCAL_VARIANCE = (
    "The total is the weighted sum of the surveyed reaches[' {value}], with the local neighbourhood variance "
    f"of a spatially balanced sample ({STEVENS.short})."
)
