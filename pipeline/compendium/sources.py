"""Who found each function: authors, year and title."""

BCCZ12 = "Basu, Conforti, Cornuéjols, Zambelli (2012), A counterexample to a conjecture of Gomory and Johnson"
BCDP16 = "Basu, Conforti, Di Summa, Paat (2016), Extreme functions with an arbitrary number of slopes"
_SERIES = "Equivariant perturbation in Gomory and Johnson's infinite group problem"
BHK15 = f"Basu, Hildebrand, Köppe (2015), {_SERIES}. I. The one-dimensional case"
BHK16 = "Basu, Hildebrand, Köppe (2016), Light on the infinite group relaxation"
C11 = "Chen (2011), Topics in group methods for integer programming"
DG04 = "Dash, Günlük (2004), Valid inequalities based on simple mixed-integer sets"
DR10 = "Dey, Richard (2010), Relations between facets of low- and high-dimensional group problems"
DRLM10 = "Dey, Richard, Li, Miller (2010), On the extreme inequalities of infinite group problems"
G58 = "Gomory (1958), Outline of an algorithm for integer solutions to linear programs"
G60 = "Gomory (1960), An algorithm for the mixed integer problem"
GJ03 = "Gomory, Johnson (2003), T-space and cutting planes"
HKZ18 = f"Hong, Köppe, Zhou (2018), {_SERIES}. V. Software for the continuous and discontinuous 1-row case"
HKZ22 = (
    f"Hildebrand, Köppe, Zhou (2022), {_SERIES}. "
    "VII. Inverse semigroup theory, closures, decomposition of perturbations"
)
KF09 = (
    "Kianfar, Fathi (2009), Generalized mixed integer rounding valid inequalities: facets for infinite group polyhedra"
)
KZ16 = "Köppe, Zhou (2016), Toward computer-assisted discovery and automated proofs of cutting plane theorems"
KZ17 = (
    "Köppe, Zhou (2017), New computer-based search strategies for extreme functions "
    "of the Gomory–Johnson infinite group problem"
)
KZ18 = f"Köppe, Zhou (2018), {_SERIES}. VI. The curious case of two-sided discontinuous minimal valid functions"
LL02 = "Letchford, Lodi (2002), Strengthening Chvátal–Gomory cuts and Gomory fractional cuts"
MLR08 = "Miller, Li, Richard (2008), New inequalities for finite and infinite group problems from approximate lifting"
RLM09 = "Richard, Li, Miller (2009), Valid inequalities for MIPs and group polyhedra from approximate liftings"
HILDEBRAND = f"Hildebrand (2013, unpublished); reported in {BHK16}"
SOFTWARE = "the authors of cutgeneratingfunctionology"
