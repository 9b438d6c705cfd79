def explain_compound(*a):
    return ()
