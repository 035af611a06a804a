"""Connected plans: the siting layout, where only a sensor that reaches a base counts.

The *backbone* of a plan is its relays and those of its sensors that carry others' reports. Once that is
fixed, the radio only narrows down where the other sensors may go, and what is left is an ordinary siting
problem. So the work has three steps:

1. `stations` lists the candidates for sensors and relays as one set-cover problem, and `forwarders` the links
   among them. `backbone` chooses the backbone by the plan that it allows. Over few point sites, `proof` finds
   the best one, and proves it.
2. `completion` lets siting place the other sensors within reach of that backbone.
3. `linking` works out the links of the finished plan, and leaves out the relays that serve nothing.

`solve` is the way in.
"""
