"""A model and a load in, a response out, in worker processes. It knows no analysis.

`mesh` decides what is modelled; `opensees` and `compiled` each solve a mesh, behind `interface`. The rest is what both
share: standing a frame up, load cases, the steps of a push, and in `history` the course of a time history.
"""
