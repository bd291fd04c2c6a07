from ccconsole.assessment.assess import assess_all as assess_all
