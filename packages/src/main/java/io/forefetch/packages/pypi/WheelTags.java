package io.forefetch.packages.pypi;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The wheels that one Python can install, in the order in which pip prefers them. */
final class WheelTags {
  static final int UNFIT = Integer.MAX_VALUE;

  /** Any wheel that fits is preferred to it. */
  private static final int SOURCE = UNFIT - 1;

  private static final int MAX_NUMBER = 99;
  private static final int MAX_ALTERNATIVES = 12;
  private static final Map<Integer, String> OLD_MANYLINUX =
      Map.of(17, "manylinux2014_", 12, "manylinux2010_", 5, "manylinux1_");

  private final List<String> interpreters = new ArrayList<>();
  private final List<String> platforms;

  WheelTags(PythonVersion python, boolean isCpython, List<String> platforms) {
    this.platforms = platforms;
    int minor = part(python, 1);
    if (isCpython) {
      String own = "cp3" + minor;
      interpreters.addAll(
          List.of(own + "-" + own + (minor < 8 ? "m" : ""), own + "-abi3", own + "-none"));
      for (int older = minor - 1; older >= 2; older--) {
        interpreters.add("cp3" + older + "-abi3");
      }
    }
    interpreters.addAll(List.of("py3" + minor + "-none", "py3-none"));
    for (int older = minor - 1; older >= 0; older--) {
      interpreters.add("py3" + older + "-none");
    }
  }

  static List<String> glibc(PythonVersion version, String cpu) {
    List<String> platforms = new ArrayList<>();
    for (int minor = part(version, 1); minor >= 5; minor--) {
      platforms.add("manylinux_2_" + minor + "_" + cpu);
      if (OLD_MANYLINUX.containsKey(minor)) {
        platforms.add(OLD_MANYLINUX.get(minor) + cpu);
      }
    }
    platforms.add("linux_" + cpu);
    return platforms;
  }

  static List<String> musl(String cpu) {
    return List.of("musllinux_1_2_" + cpu, "musllinux_1_1_" + cpu, "linux_" + cpu);
  }

  static List<String> macOs(PythonVersion version, String cpu) {
    List<String> releases = new ArrayList<>();
    for (int major = part(version, 0); major > 10; major--) {
      releases.add(major + "_0");
    }
    for (int minor = part(version, 0) > 10 ? 16 : part(version, 1); minor >= 4; minor--) {
      releases.add("10_" + minor);
    }
    return releases.stream()
        .flatMap(
            each -> List.of(cpu, "universal2").stream().map(kind -> "macosx_" + each + "_" + kind))
        .toList();
  }

  /** The lower, the better. */
  int rank(DistributionName name) {
    if (!name.isWheel()) {
      return SOURCE;
    }
    String[] sets = name.tags().split("-", -1);
    if (name.tags().chars().filter(each -> each == '.').count() > MAX_ALTERNATIVES) {
      return UNFIT;
    }
    int interpreter = UNFIT;
    for (String python : sets[0].split("\\.", -1)) {
      for (String abi : sets[1].split("\\.", -1)) {
        interpreter = earlier(interpreter, interpreters.indexOf(python + "-" + abi));
      }
    }
    int platform = UNFIT;
    for (String each : sets[2].split("\\.", -1)) {
      platform = earlier(platform, platforms.indexOf(each));
    }
    if (interpreter == UNFIT || (platform == UNFIT && !sets[2].equals("any"))) {
      return UNFIT;
    }
    return platform == UNFIT
        ? interpreters.size() * platforms.size() + interpreter
        : interpreter * platforms.size() + platform;
  }

  private static int earlier(int best, int index) {
    return index < 0 ? best : Math.min(best, index);
  }

  private static int part(PythonVersion version, int index) {
    return (int) Math.min(version.part(index), MAX_NUMBER);
  }
}
