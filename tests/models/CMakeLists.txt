foreach(name links scenes tables)
    tessera_test(${name} ../io/files.c)
endforeach()
