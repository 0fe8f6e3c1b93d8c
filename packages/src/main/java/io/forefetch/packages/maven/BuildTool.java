package io.forefetch.packages.maven;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.maven.model.Model;
import org.apache.maven.model.Profile;
import org.apache.maven.model.profile.DefaultProfileActivationContext;
import org.apache.maven.model.profile.DefaultProfileInjector;
import org.apache.maven.model.profile.DefaultProfileSelector;
import org.apache.maven.model.profile.activation.JdkVersionProfileActivator;
import org.apache.maven.model.profile.activation.OperatingSystemProfileActivator;
import org.apache.maven.model.profile.activation.PropertyProfileActivator;

/** The client, as its User-Agent describes it. */
final class BuildTool {
  private static final Pattern MAVEN =
      Pattern.compile("Apache-Maven/(\\S+)(?: \\(Java ([^;]+); (.+) \\S+\\))?.*");

  final boolean isGradle;

  /** Empty for Gradle. */
  final String mavenVersion;

  private final DefaultProfileSelector selector = new DefaultProfileSelector();
  private final DefaultProfileActivationContext context = new DefaultProfileActivationContext();

  BuildTool(String userAgent) {
    isGradle = userAgent.startsWith("Gradle/");
    Matcher maven = MAVEN.matcher(userAgent.substring(0, Math.min(200, userAgent.length())));
    boolean isMaven = maven.matches();
    mavenVersion = isMaven ? maven.group(1) : "";
    selector.addProfileActivator(new PropertyProfileActivator());
    if (!isGradle) {
      boolean described = isMaven && maven.group(2) != null;
      String os = described ? maven.group(3) : "Linux";
      // What is left out here would be taken from the proxy's own JVM.
      context.setSystemProperties(
          Map.of(
              "java.version",
              described ? maven.group(2) : "17",
              "os.name",
              os,
              "os.arch",
              os.startsWith("Mac") ? "aarch64" : "amd64",
              "user.home",
              "/",
              "os.version",
              ""));
      selector.addProfileActivator(new JdkVersionProfileActivator());
      selector.addProfileActivator(new OperatingSystemProfileActivator());
    }
  }

  boolean isBeforeMaven39() {
    return mavenVersion.matches("3\\.[0-8](\\..*)?");
  }

  /** A copy, with the profiles that this client would activate merged into it. */
  Model withProfiles(Model shared) {
    Model model = shared.clone();
    for (Profile active : selector.getActiveProfiles(model.getProfiles(), context, problem -> {})) {
      new DefaultProfileInjector().injectProfile(model, active, null, problem -> {});
    }
    model.setProfiles(null);
    return model;
  }
}
