# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # MOEA/DVA: optimising by decision variable analyses
#
# X. Ma, F. Liu, Y. Qi, X. Wang, L. Li, L. Jiao, M. Yin and M. Gong, "A Multiobjective Evolutionary
# Algorithm Based on Decision Variable Analyses for Multiobjective Optimization Problems With
# Large-Scale Variables", *IEEE Transactions on Evolutionary Computation*, 2016,
# doi:10.1109/TEVC.2015.2455812.

# %% tags=["nbval-ignore-output"]
import lsmo

answer = display("The summary appears here once the cells below have run.", display_id=True)
picture = display("", display_id=True)

# %% [markdown]
# ## Contents
#
# - [Protocol](#Protocol): the problems, methods and budgets
# - [What the analyses find](#What-the-analyses-find): Figures 3 to 7, and Table I
# - [UF and WFG](#UF-and-WFG): Table VI, Figure 12, and [a fair comparison](#A-fair-comparison)
# - [Nine rivals and their times](#Nine-rivals-and-their-times): Tables VII to IX
# - [200 variables](#200-variables): Tables XI and XII, and Figures 13 and 14
# - [Claims](#Claims), [Interpretations](#Interpretations), [Gaps](#Gaps),
#   [Side experiments](#Side-experiments) and [Checks](#Checks)
# - On other pages: [notes and misprints](../papers/dva/README.md), and
#   [how agreement is judged](../docs/verdicts.md)
#
# ## Protocol
#
# MOEA/DVA is the multiobjective evolutionary algorithm based on decision variable analyses. The
# paper compares it with NSGA-III, SMS-EMOA and MOEA/D, and also adds its analyses to NSGA-II. The
# methods make offspring by differential evolution (DE) or by simulated binary crossover (SBX).
#
# The paper calls a group of interacting variables a *subcomponent*, and its Algorithm 5 is the
# search within one such group. The *utility* is the population's recent improvement. When it falls
# below a threshold the *last phase* begins, in which MOEA/D optimises all variables together.
#
# The UF problems have 30 variables and a budget of 300,000 evaluations. The WFG problems have 3
# objectives, 24 variables and 100,000 evaluations. The problems with 200 variables get 1.2 or 3
# million evaluations. Each method is run 30 times on each problem.
#
# A run is scored by the inverted generational distance (IGD), which is the mean distance from the
# points of the true Pareto front to the nearest solution found, and by the additive epsilon
# indicator, which measures the worst such shortfall. Lower is better for both.
#
# Most of the paper's settings are in a supplement that we did not find, so we fitted many of our
# [interpretations](#Interpretations) to the published IGD. The epsilon indicator is therefore the
# harder test of them.

# %% tags=["parameters"]
mode = "review"  # "review" shows the recorded runs; "quick" computes a few, and "paper" all
tables = None  # such as "VI,XI"; here and below, None selects all
problems = None
methods = None  # such as "MOEA/DVA,NSGA-III"
n_obj = None
n_var = None
runs = None  # runs per method and problem; None leaves it to the mode
seed = 1  # the seed of the first run
evaluations = None  # the budget; None is the paper's
reading = "default"  # "printed" runs each method as the paper describes it
trial = None  # the name of a side experiment below, to run or show it alone
set = None  # options of the methods, as a dictionary or as text with commas
save_variables = False  # whether the store keeps decision vectors too
out = None  # a folder for the CSV, LaTeX and JSON files
store = None  # the folder of finished runs
jobs = None  # worker processes; None uses all cores
scheduler = None  # the address of a dask scheduler

# %%
study = lsmo.reproduce("dva", **lsmo.parameters(globals()))
answer.update(study.overview())
picture.update(study.plot())
study

# %% [markdown]
# In each table below, our result stands under the published one, followed by whether the two
# [agree](../docs/verdicts.md). The published numbers were transcribed by a language model from OCR
# text of the paper. The first table counts the agreements.

# %%
study.summary()

# %% [markdown]
# ## What the analyses find
#
# Figures 3 and 4 vary one variable while the others stay fixed. If none of the resulting points
# dominates another, it is a *position* variable, which moves a solution along the front. If they
# all dominate one another in turn, it is a *distance* variable, which moves a solution towards the
# front. A *mixed* variable does both.

# %%
study.figure("3")

# %%
study.figure("4")

# %% [markdown]
# Figures 5 to 7 show which pairs of variables interact in each objective. The paper draws graphs,
# and we draw matrices in which a dark square marks a pair that interacts.

# %%
study.figure("5")

# %%
study.figure("6")

# %%
study.figure("7")

# %%
study.table("I")

# %% [markdown]
# ## UF and WFG
#
# The rivals' published results seem to come from different programs, and MOEA/D's from several
# set-ups. On UF we give MOEA/D a population of 600 or 1000, as in the competition that the paper
# cites. On WFG1 we infer that it solved an easier problem than the other methods did, and we give
# it that problem. On WFG all three rivals use DE, which comes nearer to the published values than
# the SBX that the paper states. Notes in the table mark these cells.

# %%
study.table("VI")

# %% [markdown]
# Figure 12 shows the final solutions of each method's run with the median IGD. The true front is
# grey.

# %%
study.figure("12")

# %% [markdown]
# On the problems with three objectives, the mean hides two kinds of runs. The paper's Algorithm 1
# classifies each variable from a single random point, and from some points a position variable of
# UF8 or UF9 looks like a distance variable. MOEA/DVA then optimises it like one, and that run loses
# much of the front.

# %%
study.figure("misclassed")

# %%
study.table("misclassed")

# %% [markdown]
# ## A fair comparison
#
# We chose the set-ups above to reproduce the published numbers, so they do not compare the methods
# fairly. In the side experiment `customary`, all four methods have the same problems, the same
# population size and the defaults of `lsmo.minimize`. The middle row of each suite changes only the
# rivals, and leaves MOEA/DVA with the settings that we fitted, which suit it better on WFG.
#
# MOEA/DVA's lead survives on UF and on all the problems with 200 variables, but not on WFG.

# %%
study.table("lead")

# %% [markdown]
# ## Nine rivals and their times
#
# The paper has six more rivals. MTS is multiple trajectory search. RMEDA, MIDEA and MrBOA are
# estimation of distribution algorithms. MOEA/D-M2M and DMOEADD decompose the problem. We do not run
# MrBOA or DMOEADD, because we found no usable description of either. Our MIDEA is a reconstruction
# from incomplete sources.

# %%
study.table("VII")

# %%
study.table("VIII")

# %%
study.table("IX")

# %% [markdown]
# ## 200 variables
#
# These are the paper's large-scale experiments. On ZDT4 and DTLZ we give SMS-EMOA and MOEA/D the DE
# that comes nearest to their published values. The side experiment `stated-sbx` shows how much
# better they do on average with the SBX that the paper states.

# %%
study.table("XI")

# %% [markdown]
# Figure 13 shows the mean IGD as the evaluations are spent. MOEA/DVA spends its first 362,000
# evaluations on the analyses.

# %%
study.figure("13")

# %%
study.table("XII")

# %% [markdown]
# Figure 14 shows the mean IGD of NSGA-II as the evaluations are spent, with and without the
# analyses.

# %%
study.figure("14")

# %% [markdown]
# ## Claims
#
# The first table tests the claims in the paper's text against our runs. We worded them, and "read
# as" says how we made a vague claim testable. The second table asks whether the clear differences
# between methods in the paper's tables also appear in our runs.

# %%
study.claims()

# %%
study.differences()

# %% [markdown]
# ## Interpretations
#
# An *interpretation* is a choice that we had to make, because the paper leaves a detail open or
# because its text, its tables and its authors' code disagree. We did not find the authors' own
# MOEA/DVA. Two of our sources are related programs: `axhiao/RFC`, a MOEA/D that their group
# published on GitHub for another study, and PlatEMO, a MATLAB platform by other authors. In this
# table, "authors' code" means the first of them.

# %%
study.readings()

# %% [markdown]
# ## Gaps
#
# A *gap* is a group of published values that differ from ours and probably share a cause. Every
# value that differs belongs to one gap, and the largest gap comes first.

# %%
study.gaps()

# %% [markdown]
# ## Side experiments
#
# A *side experiment* repeats some cells of the main experiment above with a changed setting, to
# test an interpretation or the cause of a gap.

# %%
study.trials()

# %% [markdown]
# ## Checks
#
# These tables check that today's code still gives the recorded results, and list the seeds and
# software versions behind them.

# %%
study.recheck()

# %% tags=["nbval-ignore-output"]
study.provenance()
