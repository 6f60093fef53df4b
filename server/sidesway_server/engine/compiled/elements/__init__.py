"""The elements: what all members share, hinged members, fibre members, and links, which are bars and springs.

Each has its records, a function that fills them from an element of the mesh, `respond`, which finds its forces and
tangent at a trial deformation, and `commit`.
"""
