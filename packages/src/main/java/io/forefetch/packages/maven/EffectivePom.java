package io.forefetch.packages.maven;

import java.util.ArrayList;
import java.util.List;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.DependencyManagement;
import org.apache.maven.model.Model;
import org.apache.maven.model.Relocation;
import org.apache.maven.model.composition.DefaultDependencyManagementImporter;
import org.apache.maven.model.management.DefaultDependencyManagementInjector;

/**
 * A POM after inheritance and interpolation, and in a second step after imports.
 *
 * @param ownManaged the managed dependencies that do not come from imports
 * @param relocated if so, its one dependency is the new place
 */
record EffectivePom(
    List<Dependency> dependencies,
    List<Dependency> ownManaged,
    List<Dependency> managed,
    List<Coordinates> imports,
    boolean relocated) {
  static final EffectivePom UNKNOWN =
      new EffectivePom(List.of(), List.of(), List.of(), List.of(), false);

  /** Its dependencies lack what is managed until {@link #importing} has been called. */
  static EffectivePom of(Coordinates id, Model inherited) {
    PomProperties properties = new PomProperties(inherited);
    if (inherited.getDistributionManagement() != null) {
      Relocation to = inherited.getDistributionManagement().getRelocation();
      if (to != null) {
        Coordinates target =
            Coordinates.of(
                to.getGroupId() == null ? id.group() : properties.expand(to.getGroupId()),
                to.getArtifactId() == null ? id.name() : properties.expand(to.getArtifactId()),
                to.getVersion() == null ? id.version() : properties.expand(to.getVersion()));
        if (!target.equals(id)) {
          return new EffectivePom(
              List.of(target.asDependency()), List.of(), List.of(), List.of(), true);
        }
      }
    }
    List<Dependency> managed = new ArrayList<>();
    List<Coordinates> imports = new ArrayList<>();
    if (inherited.getDependencyManagement() != null) {
      for (Dependency each :
          properties.expand(inherited.getDependencyManagement().getDependencies())) {
        if ("import".equals(each.getScope()) && "pom".equals(each.getType())) {
          imports.add(Coordinates.of(each));
        } else {
          managed.add(each);
        }
      }
    }
    return new EffectivePom(
        properties.expand(inherited.getDependencies()), managed, managed, imports, false);
  }

  EffectivePom importing(List<EffectivePom> boms) {
    Model model = new Model();
    dependencies.forEach(dependency -> model.addDependency(dependency.clone()));
    model.setDependencyManagement(management(ownManaged));
    new DefaultDependencyManagementImporter()
        .importManagement(
            model, boms.stream().map(bom -> management(bom.managed)).toList(), null, problem -> {});
    new DefaultDependencyManagementInjector().injectManagement(model, null, problem -> {});
    return new EffectivePom(
        model.getDependencies(),
        ownManaged,
        model.getDependencyManagement().getDependencies(),
        imports,
        relocated);
  }

  EffectivePom withoutManagement() {
    return new EffectivePom(dependencies, List.of(), List.of(), imports, relocated);
  }

  private static DependencyManagement management(List<Dependency> dependencies) {
    DependencyManagement management = new DependencyManagement();
    management.setDependencies(dependencies);
    return management;
  }
}
