"""Why a local optimum cannot be much worse than the optimum, with one instance's numbers.

Read ``argument`` first, for the shape that the proofs share, and then ``no_capacities``, the shortest of them.
``explain`` picks the proof for a run, and ``narration`` turns it into sentences and pictures.

Throughout, F and C are the opening and service cost of the solution at hand ("here"), and F* and C* are the
optimum's. Client j pays Sⱼ here and Oⱼ in the optimum.
"""
