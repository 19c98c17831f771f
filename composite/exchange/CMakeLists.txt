target_sources(tessera_objects PRIVATE exchange.c intake.c itinerary.c packet.c sparse.c)
tessera_kernels(EVERY_ISA import.c pack.c settle.c survey.c)
