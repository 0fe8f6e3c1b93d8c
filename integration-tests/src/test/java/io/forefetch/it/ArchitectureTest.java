package io.forefetch.it;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String ENGINE = "io.forefetch.engine..";

  /** Each may use only those after it. */
  private static final String[] MODULES = {
    "io.forefetch.app..",
    "io.forefetch.cluster..",
    "io.forefetch.proxy..",
    "io.forefetch.packages..",
    "io.forefetch.simulator..",
    ENGINE,
    "io.forefetch.config.."
  };

  private static final Pattern WALL_CLOCK =
      Pattern.compile(
          "java\\.lang\\.(System\\.(currentTimeMillis|nanoTime)|Thread\\.sleep)\\(.*"
              + "|java\\.time\\.(\\w+\\.now|Clock\\.(system|tick)\\w*|InstantSource\\.system)\\(.*"
              + "|java\\.util\\.(Date\\.<init>\\(\\)|Calendar\\.getInstance\\(.*)");

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.forefetch");

  @Test
  void everyClassBelongsToAModule() {
    classes().should().resideInAnyPackage(MODULES).check(PRODUCT);
  }

  @Test
  void modulesDependOneWay() {
    for (int i = 1; i < MODULES.length; i++) {
      noClasses()
          .that()
          .resideInAnyPackage(Arrays.copyOfRange(MODULES, i, MODULES.length))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(Arrays.copyOf(MODULES, i))
          .check(PRODUCT);
    }
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("io.forefetch.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void theEngineUsesNeitherNettyNorSockets() {
    noClasses()
        .that()
        .resideInAPackage(ENGINE)
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "(io\\.netty|javax\\.net|java\\.net\\.http)\\..*"
                + "|java\\.net\\.(\\w*(Socket|Inet|Connection)\\w*|URL)"
                + "|java\\.nio\\.channels\\.\\w*(Socket|Datagram|Selector)\\w*")
        .check(PRODUCT);
  }

  @Test
  void theEngineHasNeitherThreadsNorFiles() {
    noClasses()
        .that()
        .resideInAPackage(ENGINE)
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.(lang\\.Thread|nio\\.file\\..*|util\\.concurrent\\.(?!Concurrent).*)")
        .check(PRODUCT);
  }

  @Test
  void onlyTheCommandsUseTheSimulator() {
    noClasses()
        .that()
        .resideOutsideOfPackages("io.forefetch.app..", "io.forefetch.simulator..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.forefetch.simulator..")
        .check(PRODUCT);
  }

  @Test
  void noTwoClassesShareAName() {
    assertThat(
            PRODUCT.stream()
                .filter(JavaClass::isTopLevelClass)
                .map(JavaClass::getSimpleName)
                .filter(name -> !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }

  @Test
  void theEngineReadsNoClock() {
    DescribedPredicate<JavaAccess<?>> readsTheClock =
        DescribedPredicate.describe(
            "the target is a clock",
            access -> WALL_CLOCK.matcher(access.getTarget().getFullName()).matches());
    noClasses()
        .that()
        .resideInAPackage(ENGINE)
        .should()
        .accessTargetWhere(readsTheClock)
        .check(PRODUCT);
  }
}
