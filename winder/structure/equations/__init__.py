"""One pure function per equation, in N, mm, MPa and degrees, on numbers or arrays.

Yang is Yang (2018), PhD thesis, University of Bath; Spadea is Spadea, Orr, Nanni and Yang
(2017); Krall is Krall (2014). Code clauses come second-hand, mostly through those authors.
"""
