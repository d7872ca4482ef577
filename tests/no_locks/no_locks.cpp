// Loaded through LD_PRELOAD, this makes every file system behave like a mount without locks.
// With NO_LOCKS=local it is like an NFS mount whose locks other nodes do not see.
#include <cerrno>
#include <cstdlib>
#include <string_view>

extern "C" int flock(int /*descriptor*/, int /*operation*/) {
  const char* const kind = std::getenv("NO_LOCKS");
  if (kind != nullptr && std::string_view(kind) == "local") return 0;
  errno = ENOLCK;
  return -1;
}
