target_sources(tessera_objects PRIVATE exchange.c itinerary.c packet.c sparse.c)
tessera_kernels(EVERY_ISA pack.c survey.c)
