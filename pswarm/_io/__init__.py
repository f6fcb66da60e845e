"""Private: `read_graph`, and one small reader for each kind of file.

`formats` tells the formats that announce themselves from plain tables, and `tables` asks each
kind of table whether it accounts for the text. Every reader returns `ParsedGraph`, or raises
`ValueError`. Where an option would settle the matter it raises `AmbiguousFormatError`, and `advice` tries
each option before suggesting it. `sense` checks a guess by the graph that it gives, and
`preamble` by the counts that the file states.
"""
