# Gives netprox::plugin (the headers, for plugins) and netprox::netprox (the solver, for programs).
# Neither needs another package.
include("${CMAKE_CURRENT_LIST_DIR}/netproxTargets.cmake")

foreach(netprox_component IN LISTS netprox_FIND_COMPONENTS)
  if(TARGET netprox::${netprox_component})
    set(netprox_${netprox_component}_FOUND TRUE)
  elseif(netprox_FIND_REQUIRED_${netprox_component})
    set(netprox_FOUND FALSE)
    set(netprox_NOT_FOUND_MESSAGE
        "There is no component ${netprox_component}; the components are plugin and netprox.")
  endif()
endforeach()
unset(netprox_component)
