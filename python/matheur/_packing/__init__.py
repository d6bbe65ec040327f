"""Packing a function, a class or an object into a script, from which another process builds it.

The script is plain Python without comments or paths of this machine. So it is the same for as long
as the code and all that it refers to are, and anybody can read it and run it.
"""
