"""A model and a load in, a response out, in worker processes. It knows no analysis.

`mesh` decides what is modelled; `opensees` and `compiled` each solve a mesh, behind `interface`. The modules here are
what both share: standing a frame up, the steps of a push, and the step, early stop and outcome of a time history.
"""
