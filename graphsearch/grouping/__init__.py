"""Record linkage: decides which headings are one agent, and which records are one work.

Start at ``works.group_works``. ``incremental.regroup`` runs it on the records that a load affects.
"""
